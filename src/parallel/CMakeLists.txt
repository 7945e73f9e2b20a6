lsdae_add_layer(parallel
  SOURCES budget.cpp comm.cpp control_group.cpp csr.cpp database.cpp memory.cpp petsc.cpp startup.cpp
  USES support
  PUBLIC PkgConfig::LSDAE_PETSC MPI::MPI_CXX)
