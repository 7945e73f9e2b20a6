lsdae_add_tests(parallel SOURCES parallel_test.cpp LINK lsdae_parallel RANKS 1 3)
