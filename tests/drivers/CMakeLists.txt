lsdae_add_tests(program SOURCES commands_test.cpp failures_test.cpp petsc_conventions_test.cpp results_test.cpp
  LINK lsdae::lsdae nlohmann_json::nlohmann_json)
add_dependencies(test_program lsdae_program)
target_compile_definitions(test_program PRIVATE
  LSDAE_PROGRAM="$<TARGET_FILE:lsdae_program>"
  LSDAE_MPIRUN="'${MPIEXEC_EXECUTABLE}' ${MPIEXEC_NUMPROC_FLAG}"
  LSDAE_VERSION="${PROJECT_VERSION}")

if(TARGET lsdae_bench)
  lsdae_add_tests(bench SOURCES bench_test.cpp LINK lsdae::lsdae nlohmann_json::nlohmann_json)
  add_dependencies(test_bench lsdae_bench)
  target_compile_definitions(test_bench PRIVATE
    LSDAE_PROGRAM="$<TARGET_FILE:lsdae_bench>"
    LSDAE_MPIRUN="'${MPIEXEC_EXECUTABLE}' ${MPIEXEC_NUMPROC_FLAG}")
endif()
