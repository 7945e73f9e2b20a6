lsdae_add_tests(files SOURCES files_test.cpp LINK lsdae_plot lsdae_reader)
lsdae_add_tests(solution_files SOURCES solution_files_test.cpp LINK lsdae_plot lsdae_reader RANKS 1 4)
