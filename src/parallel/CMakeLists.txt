lsdae_add_layer(parallel
  SOURCES comm.cpp csr.cpp database.cpp memory.cpp petsc.cpp shared_problem.cpp startup.cpp
  USES support problem
  PUBLIC PkgConfig::LSDAE_PETSC MPI::MPI_CXX)
