lsdae_add_layer(solve
  SOURCES solve.cpp well_posed.cpp
  USES fit)
