lsdae_add_tests(expression SOURCES formula_test.cpp search_test.cpp LINK lsdae_expression)
