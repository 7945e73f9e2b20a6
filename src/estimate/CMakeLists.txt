lsdae_add_layer(estimate
  SOURCES residuals.cpp rounding.cpp
  USES linear scaling)
