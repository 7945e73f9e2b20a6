include(${CMAKE_CURRENT_LIST_DIR}/Petsc.cmake)
lsdae_find_petsc()
lsdae_check_petsc()
lsdae_prefer_mpi_of_petsc()
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(pegtl REQUIRED)
find_package(tomlplusplus REQUIRED)
# Debian's CMake package for xsimd links to xtl, which it does not install.
find_path(LSDAE_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
mark_as_advanced(LSDAE_XSIMD_INCLUDE_DIR)

# What the public headers need, without the warning and hardening flags in PETSc's pkg-config file.
# lsdaeConfig.cmake.in makes a target of the same name.
add_library(lsdae::dependencies INTERFACE IMPORTED)
target_include_directories(lsdae::dependencies INTERFACE ${LSDAE_PETSC_INCLUDE_DIRS})
target_link_libraries(lsdae::dependencies INTERFACE ${LSDAE_PETSC_LINK_LIBRARIES} MPI::MPI_CXX)
