if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "GCC ${CMAKE_CXX_COMPILER_VERSION} lacks parts of C++20 that lsdae needs. Set CXX to GCC 12 or newer.")
endif()

include(${CMAKE_CURRENT_LIST_DIR}/Petsc.cmake)
lsdae_find_petsc()
lsdae_check_petsc()
lsdae_prefer_mpi_of_petsc()
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)

# No one version or range suits the version files of both Eigen 3.4 and Eigen 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "lsdae needs Eigen 3.4 or newer, but found ${Eigen3_VERSION} in ${Eigen3_DIR}.")
endif()
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # Without this, fmt/core.h no longer has fmt::format. In older versions it is far quicker to compile than fmt/format.h.
  add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)
endif()
find_package(nlohmann_json 3 REQUIRED)
find_package(tomlplusplus REQUIRED)
# Debian's CMake package for xsimd links to xtl, which it does not install.
find_path(LSDAE_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
mark_as_advanced(LSDAE_XSIMD_INCLUDE_DIR)

# What the public headers need, without the warning and hardening flags in PETSc's pkg-config file.
# lsdaeConfig.cmake.in makes a target of the same name.
add_library(lsdae::dependencies INTERFACE IMPORTED)
target_include_directories(lsdae::dependencies INTERFACE ${LSDAE_PETSC_INCLUDE_DIRS})
target_link_libraries(lsdae::dependencies INTERFACE ${LSDAE_PETSC_LINK_LIBRARIES} MPI::MPI_CXX)
