lsdae_add_tests(solve
  SOURCES generated_test.cpp tolerance_test.cpp
  LINK lsdae_solve test_generator
  RANKS 1 3)
