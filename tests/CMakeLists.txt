find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)

# Open MPI must be told that root and more ranks than cores are meant.
set(LSDAE_TEST_ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OPENBLAS_NUM_THREADS=1)

add_subdirectory(harness)

# One test program, test_<name>. With RANKS it starts PETSc, and runs once on each of those rank counts.
function(lsdae_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK;RANKS")
  set(target test_${name})
  add_executable(${target} ${arg_SOURCES})
  lsdae_configure(${target})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # Test code is mostly macros, which are slow to optimize and gain nothing from it.
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PRIVATE ${arg_LINK})
  if(arg_RANKS)
    target_link_libraries(${target} PRIVATE parallel_test_main)
    foreach(ranks IN LISTS arg_RANKS)
      add_test(NAME ${name}_on_${ranks}
        COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}>)
      set_tests_properties(${name}_on_${ranks} PROPERTIES
        ENVIRONMENT "${LSDAE_TEST_ENVIRONMENT}" PROCESSORS ${ranks} TIMEOUT 900)
    endforeach()
  else()
    target_link_libraries(${target} PRIVATE serial_test_main)
    add_test(NAME ${name} COMMAND ${target})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${LSDAE_TEST_ENVIRONMENT}" TIMEOUT 900)
  endif()
endfunction()

add_subdirectory(support)
add_subdirectory(polynomial)
add_subdirectory(expression)
add_subdirectory(problem)
add_subdirectory(fuzz)
add_subdirectory(diagnosis)
add_subdirectory(kernel)
add_subdirectory(parallel)
add_subdirectory(space)
add_subdirectory(system)
add_subdirectory(conditioning)
add_subdirectory(solve)
add_subdirectory(output)
add_subdirectory(drivers)
