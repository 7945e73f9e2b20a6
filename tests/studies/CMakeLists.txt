lsdae_add_tests(conditioning SOURCES conditioning_test.cpp LINK lsdae_studies lsdae_reader RANKS 1 2 3 4)
lsdae_add_tests(tables SOURCES tables_test.cpp LINK lsdae_studies lsdae_reader RANKS 2)
