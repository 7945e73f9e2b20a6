lsdae_add_tests(support SOURCES extended_math_test.cpp support_test.cpp LINK lsdae_support)
