lsdae_add_layer(scaling
  SOURCES couplings.cpp log_fit.cpp scaling.cpp sizes.cpp
  USES problem)
