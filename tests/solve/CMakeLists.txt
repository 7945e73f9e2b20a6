lsdae_add_tests(solve
  SOURCES generated_test.cpp global_fit_test.cpp tolerance_test.cpp
  LINK lsdae_studies test_generator
  RANKS 1 3)
