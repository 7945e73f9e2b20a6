lsdae_add_layer(estimate
  SOURCES error_estimate.cpp prepared_problem.cpp residuals.cpp rounding.cpp verdict.cpp
  USES linear scaling)
