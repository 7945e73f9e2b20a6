lsdae_add_tests(march_parts SOURCES parts_test.cpp step_control_test.cpp LINK lsdae_march lsdae_reader)
lsdae_add_tests(march
  SOURCES allocation_test.cpp linear_test.cpp nonlinear_test.cpp precision_test.cpp
  LINK lsdae_solve lsdae_reader
  RANKS 1 3)
target_compile_definitions(test_march PRIVATE LSDAE_GALLERY="${PROJECT_SOURCE_DIR}/drivers/gallery")
