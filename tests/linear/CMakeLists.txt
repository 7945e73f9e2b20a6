lsdae_add_tests(linear
  SOURCES accuracy_test.cpp inverse_test.cpp solvers_test.cpp
  LINK lsdae_linear lsdae_reader
  RANKS 1 2 3 4 7)
