find_package(PkgConfig REQUIRED)

# The folder with the pkg-config file of `package` under `root`, built in place or installed.
function(lsdae_pkg_config_folder package root variable result)
  foreach(folder "${root}/${PETSC_ARCH}/lib/pkgconfig" "${root}/lib/pkgconfig")
    if(EXISTS "${folder}/${package}.pc")
      cmake_path(NORMAL_PATH folder)
      set(${result} "${folder}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "${variable} is '${root}' and PETSC_ARCH is '${PETSC_ARCH}', but there is no "
    "lib/pkgconfig/${package}.pc there. Correct them, or unset ${variable} to use pkg-config's own search.")
endfunction()

# Makes the target PkgConfig::LSDAE_PETSC, of PETSc and SLEPc. PETSC_DIR, PETSC_ARCH and SLEPC_DIR, as CMake
# or else environment variables, come before pkg-config's own search.
function(lsdae_find_petsc)
  foreach(variable PETSC_DIR PETSC_ARCH SLEPC_DIR)
    if(NOT DEFINED ${variable})
      set(${variable} "$ENV{${variable}}")
    endif()
  endforeach()
  set(folders "")
  foreach(package petsc slepc)
    string(TOUPPER ${package}_DIR variable)
    if(${variable})
      lsdae_pkg_config_folder(${package} "${${variable}}" ${variable} folder)
      string(APPEND folders "${folder}:")
    endif()
  endforeach()
  # All that follows from PETSc is cached, MPI and HDF5 included.
  if(folders AND LSDAE_PETSC_FOUND AND NOT folders STREQUAL LSDAE_PETSC_FOLDERS)
    message(FATAL_ERROR "${CMAKE_BINARY_DIR} was configured for another PETSC_DIR, PETSC_ARCH or SLEPC_DIR. "
      "Delete it, or use another build folder.")
  elseif(NOT LSDAE_PETSC_FOUND)
    set(LSDAE_PETSC_FOLDERS "${folders}" CACHE INTERNAL "")
  endif()

  set(host_path "$ENV{PKG_CONFIG_PATH}")
  set(ENV{PKG_CONFIG_PATH} "${LSDAE_PETSC_FOLDERS}${host_path}")
  pkg_check_modules(LSDAE_PETSC IMPORTED_TARGET petsc>=3.18 slepc)
  if(NOT LSDAE_PETSC_FOUND)
    message(FATAL_ERROR "lsdae needs PETSc 3.18 or newer, and SLEPc. Set PETSC_DIR, PETSC_ARCH and SLEPC_DIR, "
      "or PKG_CONFIG_PATH. On Debian and Ubuntu, ./run installs them.")
  endif()
  pkg_get_variable(compiler petsc cxxcompiler)
  set(ENV{PKG_CONFIG_PATH} "${host_path}")
  set(LSDAE_PETSC_COMPILER "${compiler}" PARENT_SCOPE)
  set(LSDAE_PETSC_LINK_LIBRARIES "${LSDAE_PETSC_LINK_LIBRARIES}" PARENT_SCOPE)
endfunction()

# Refuses a PETSc that we cannot work with, and sets LSDAE_PETSC_IS_64_BIT.
function(lsdae_check_petsc)
  find_file(lsdae_petscconf petscconf.h PATHS ${LSDAE_PETSC_INCLUDE_DIRS} ${LSDAE_PETSC_petsc_INCLUDEDIR}
    NO_DEFAULT_PATH NO_CACHE REQUIRED)
  file(STRINGS ${lsdae_petscconf} defines REGEX "^#define PETSC_(USE_|HAVE_MPIUNI)")
  set(mend "")
  if(defines MATCHES "PETSC_USE_COMPLEX ")
    set(fault "has complex scalars, but lsdae computes with real ones")
    set(mend --with-scalar-type=real)
  elseif(NOT defines MATCHES "PETSC_USE_REAL_DOUBLE ")
    set(fault "is not in double precision, which lsdae's kernels and tolerances need")
    set(mend --with-precision=double)
  elseif(defines MATCHES "PETSC_HAVE_MPIUNI ")
    set(fault "was built without MPI, which lsdae needs")
    set(mend --with-mpi=1)
  endif()
  if(mend)
    # So that the next attempt in this build folder searches again.
    unset(LSDAE_PETSC_FOUND CACHE)
    foreach(library IN LISTS LSDAE_PETSC_LIBRARIES)
      unset(pkgcfg_lib_LSDAE_PETSC_${library} CACHE)
    endforeach()
    message(FATAL_ERROR "This PETSc ${fault} (see ${lsdae_petscconf}). Set PETSC_DIR to one configured ${mend}.")
  endif()
  string(REGEX MATCH "PETSC_USE_64BIT_INDICES" wide "${defines}")
  set(LSDAE_PETSC_IS_64_BIT "${wide}" PARENT_SCOPE)
endfunction()

# A PETSc that was built with a particular MPI names its compiler by a full path.
function(lsdae_prefer_mpi_of_petsc)
  if(LSDAE_PETSC_COMPILER MATCHES "^(/.*)/bin/mpi[^/]*$" AND EXISTS "${LSDAE_PETSC_COMPILER}"
     AND NOT DEFINED MPI_CXX_COMPILER AND NOT DEFINED MPI_HOME)
    set(MPI_HOME "${CMAKE_MATCH_1}" PARENT_SCOPE)
    set(MPI_CXX_COMPILER "${LSDAE_PETSC_COMPILER}" CACHE FILEPATH "MPI compiler for CXX")
  endif()
endfunction()
