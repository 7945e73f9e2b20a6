lsdae_add_tests(estimate SOURCES verdict_test.cpp LINK lsdae_estimate)
