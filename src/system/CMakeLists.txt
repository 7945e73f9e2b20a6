lsdae_add_layer(system
  SOURCES assembly.cpp block_matrix.cpp discretization.cpp dump.cpp
  USES kernel space)
