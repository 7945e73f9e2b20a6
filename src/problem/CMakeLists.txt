lsdae_add_layer(problem
  SOURCES conditions.cpp file_facts.cpp linear_equations.cpp linearized.cpp matrix_function.cpp nonlinear.cpp
    nonlinear_callbacks.cpp validate.cpp
  USES support)
