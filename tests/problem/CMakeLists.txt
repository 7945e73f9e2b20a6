lsdae_add_tests(problem SOURCES callback_test.cpp LINK lsdae_reader)
