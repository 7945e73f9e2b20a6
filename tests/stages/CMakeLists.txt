lsdae_add_tests(stages
  SOURCES descriptor_test.cpp host_test.cpp large_test.cpp parts_test.cpp
  LINK lsdae_c_interface
  RANKS 1 3)
