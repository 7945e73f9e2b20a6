lsdae_add_tests(parallel SOURCES parallel_test.cpp LINK lsdae_reader RANKS 1 3)
