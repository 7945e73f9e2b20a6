lsdae_add_tests(polynomial SOURCES polynomial_test.cpp LINK lsdae_polynomial)
