# Sets LSDAE_HAS_HDF5, and makes the target lsdae_hdf5. It must be the very HDF5 that PETSc was built with,
# which PETSc's own configuration names and its pkg-config file does not.
option(LSDAE_WITH_HDF5 "Store solutions as HDF5 if PETSc has it" ON)

add_library(lsdae_hdf5 INTERFACE IMPORTED GLOBAL)
set(LSDAE_HAS_HDF5 OFF CACHE INTERNAL "")

function(lsdae_find_hdf5)
  set(include_dirs ${LSDAE_PETSC_INCLUDE_DIRS})
  list(TRANSFORM include_dirs APPEND /../lib/petsc/conf OUTPUT_VARIABLE conf_dirs)
  find_file(variables petscvariables PATHS ${conf_dirs} NO_DEFAULT_PATH NO_CACHE)
  if(NOT variables)
    return()
  endif()
  foreach(part INCLUDE LIB)
    file(STRINGS ${variables} line REGEX "^HDF5_${part} *=" LIMIT_COUNT 1)
    string(REGEX REPLACE "^[^=]*= *" "" line "${line}")
    separate_arguments(flags_${part} UNIX_COMMAND "${line}")
  endforeach()
  list(FILTER flags_INCLUDE INCLUDE REGEX "^-I")
  list(TRANSFORM flags_INCLUDE REPLACE "^-I" "")

  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${flags_INCLUDE})
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::LSDAE_PETSC MPI::MPI_CXX ${flags_LIB})
  check_cxx_source_compiles("
    #include <petscviewerhdf5.h>
    int main() { return H5open() + PetscViewerHDF5SetBaseDimension2(nullptr, PETSC_TRUE); }" LSDAE_PETSC_HAS_HDF5)
  if(LSDAE_PETSC_HAS_HDF5)
    target_include_directories(lsdae_hdf5 INTERFACE ${flags_INCLUDE})
    target_link_libraries(lsdae_hdf5 INTERFACE ${flags_LIB})
    set(LSDAE_HAS_HDF5 ON CACHE INTERNAL "")
  endif()
endfunction()

if(LSDAE_WITH_HDF5)
  lsdae_find_hdf5()
endif()
if(NOT LSDAE_HAS_HDF5)
  message(STATUS "lsdae is built without HDF5, and cannot store or load .h5 files")
endif()
