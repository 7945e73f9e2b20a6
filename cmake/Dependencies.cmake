set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LSDAE_PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 SLEPc)
find_package(LAPACK REQUIRED)

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(pegtl REQUIRED)
find_package(tomlplusplus REQUIRED)
# Debian's CMake package for xsimd links to xtl, which it does not install.
find_path(LSDAE_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
