lsdae_add_layer(solve
  SOURCES mismatch.cpp shortfall.cpp solve.cpp strategy.cpp well_posed.cpp
  USES fit march)
