lsdae_add_layer(solve
  SOURCES continuation.cpp guess.cpp large.cpp mismatch.cpp nonlinear.cpp nonlinear_start.cpp shortfall.cpp solve.cpp
    strategy.cpp well_posed.cpp
  USES fit march stages)
