lsdae_add_tests(files SOURCES files_test.cpp LINK lsdae_output)
lsdae_add_tests(solution_files SOURCES solution_files_test.cpp LINK lsdae_output RANKS 1 4)
