# One Debian package, with the program, the library and its headers.
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The lsdae project" CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION "An MPI program and a library for C++ and C, built on PETSc and SLEPc.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

# dpkg-shlibdeps finds the libraries. The headers that ours include, and mpirun, must be named.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(LSDAE_PETSC_IS_64_BIT)
  set(width 64)
endif()
string(REGEX MATCH "^[0-9]+\\.[0-9]+" series "${LSDAE_PETSC_petsc_VERSION}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libpetsc${width}-real${series}-dev, libslepc${width}-real${series}-dev, mpi-default-bin")
include(CPack)
