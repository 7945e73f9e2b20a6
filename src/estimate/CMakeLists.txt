lsdae_add_layer(estimate
  SOURCES assessment.cpp defect.cpp error_estimate.cpp generic_data.cpp growth.cpp
    prepared_problem.cpp residuals.cpp rounding.cpp verdict.cpp
  USES diagnosis linear)
