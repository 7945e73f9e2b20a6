cmake_minimum_required(VERSION 3.22)
project(lsdae VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Least-squares collocation for linear differential-algebraic equations of any index")

if(PROJECT_IS_TOP_LEVEL)
  option(LSDAE_BUILD_TESTS "Build the tests" ON)
  option(LSDAE_BUILD_BENCH "Build lsdae-bench if SuiteSparseQR and SUNDIALS are found" ON)
  option(LSDAE_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
  option(LSDAE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(src)
add_subdirectory(drivers)

# What ./run build builds. The benchmark exists only where its peers were found.
add_custom_target(lsdae_programs)
foreach(program lsdae_program lsdae_bench lsdae-bench)
  if(TARGET ${program})
    add_dependencies(lsdae_programs ${program})
  endif()
endforeach()

if(LSDAE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
