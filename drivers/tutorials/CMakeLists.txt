# Each tutorial checks its own result, so tests/docs runs them as tests.
set(tutorials 1_first_dae.cpp 2_boundary_values.cpp 3_parameter_sweep.cpp 4_conditioning.cpp 5_c_interface.c
  6_nonlinear.cpp 7_distributed_pde.cpp)
foreach(source IN LISTS tutorials)
  cmake_path(GET source STEM name)
  add_executable(tutorial_${name} ${source})
  lsdae_configure(tutorial_${name})
  set_target_properties(tutorial_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tutorials)
  target_link_libraries(tutorial_${name} PRIVATE lsdae::lsdae m)
endforeach()
