lsdae_add_layer(system
  SOURCES assembly.cpp block_matrix.cpp discretization.cpp dump.cpp extended_residual.cpp weights.cpp
  USES kernel scaling space)
