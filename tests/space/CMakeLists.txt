lsdae_add_tests(space SOURCES space_test.cpp projection_test.cpp LINK lsdae_space lsdae_reader RANKS 1 3)
