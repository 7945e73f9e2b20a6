lsdae_add_tests(system
  SOURCES accuracy_test.cpp inverse_test.cpp solvers_test.cpp
  LINK lsdae_system
  RANKS 1 2 3 4 7)
