cmake_minimum_required(VERSION 3.22)

file(STRINGS include/lsdae/version.h version REGEX "^#define LSDAE_VERSION_")
list(TRANSFORM version REPLACE "^.* " "")
list(JOIN version . version)
project(lsdae VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Least-squares collocation for linear differential-algebraic equations of any index")

if(PROJECT_IS_TOP_LEVEL)
  option(LSDAE_BUILD_TESTS "Build the tests and the tutorials" ON)
  option(LSDAE_BUILD_BENCH "Build lsdae-bench if SuiteSparseQR and SUNDIALS are found" ON)
  option(LSDAE_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)
  option(LSDAE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(MPI_CXX_SKIP_MPICXX ON)
else()
  # A plain variable keeps the option out of the host's cache.
  if(NOT DEFINED LSDAE_WITH_HDF5)
    set(LSDAE_WITH_HDF5 ON)
  endif()
  # The host's build type stands. If it has none, our folders alone are optimized.
  add_compile_options($<$<CONFIG:>:-O3>)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

add_subdirectory(src)
# A host that includes this project gets the library and nothing else.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

add_subdirectory(drivers)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

# What ./run build builds.
add_custom_target(lsdae_programs)
add_dependencies(lsdae_programs lsdae_program)
if(TARGET lsdae_bench)
  add_dependencies(lsdae_programs lsdae_bench)
endif()

if(LSDAE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
