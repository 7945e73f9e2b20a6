lsdae_add_layer(scaling
  SOURCES log_fit.cpp scaling.cpp sizes.cpp
  USES problem)
