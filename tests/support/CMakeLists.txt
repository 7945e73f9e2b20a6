lsdae_add_tests(support SOURCES support_test.cpp LINK lsdae_support)
