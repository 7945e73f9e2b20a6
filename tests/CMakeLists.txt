find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)

file(STRINGS ${PROJECT_SOURCE_DIR}/cmake/mpi.env LSDAE_TEST_ENVIRONMENT REGEX "^[A-Z]")
if(LSDAE_SANITIZE)
  # Open MPI keeps memory to the end, in plug-ins that it unloads, so no suppression can name them. Leaks are
  # tested through PETSc's -malloc_dump and the heap of a thousand solves instead.
  list(APPEND LSDAE_TEST_ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endif()

add_subdirectory(harness)

function(lsdae_configure_test target)
  lsdae_configure(${target})
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  # Test code is mostly macros, which are slow to optimize and gain nothing from it.
  target_compile_options(${target} PRIVATE -O0)
endfunction()

# Runs COMMAND as the test <name>, or as <name>_on_<n> for each n of RANKS. With SILENT, any output fails it.
function(lsdae_add_run name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SILENT" "" "COMMAND;RANKS")
  set(tests)
  if(NOT arg_RANKS)
    add_test(NAME ${name} COMMAND ${arg_COMMAND})
    set(tests ${name})
  endif()
  foreach(ranks IN LISTS arg_RANKS)
    add_test(NAME ${name}_on_${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${arg_COMMAND})
    set_tests_properties(${name}_on_${ranks} PROPERTIES PROCESSORS ${ranks})
    list(APPEND tests ${name}_on_${ranks})
  endforeach()
  set_tests_properties(${tests} PROPERTIES ENVIRONMENT "${LSDAE_TEST_ENVIRONMENT}" TIMEOUT 900)
  if(arg_SILENT)
    set_tests_properties(${tests} PROPERTIES FAIL_REGULAR_EXPRESSION ".")
  endif()
endfunction()

# One test program, test_<name>. With RANKS it starts PETSc, and runs once on each of those rank counts.
function(lsdae_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK;RANKS")
  set(target test_${name})
  add_executable(${target} ${arg_SOURCES})
  lsdae_configure_test(${target})
  set(main serial_test_main)
  if(arg_RANKS)
    set(main parallel_test_main)
  endif()
  target_link_libraries(${target} PRIVATE ${arg_LINK} ${main})
  lsdae_add_run(${name} RANKS ${arg_RANKS} COMMAND $<TARGET_FILE:${target}>)
endfunction()

# A script that builds host programs, with what install/scratch.sh needs. They cannot load a sanitized library.
function(lsdae_add_host_script name)
  if(NOT LSDAE_SANITIZE)
    lsdae_add_run(${name} COMMAND ${CMAKE_COMMAND} -E env LSDAE_BUILD=${PROJECT_BINARY_DIR}
      LSDAE_MPIEXEC=${MPIEXEC_EXECUTABLE} CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER}
      "CMAKE_GENERATOR=${CMAKE_GENERATOR}" bash ${ARGN})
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
add_subdirectory(c_interface)
add_subdirectory(drivers)
add_subdirectory(guest)
add_subdirectory(install)
add_subdirectory(docs)
