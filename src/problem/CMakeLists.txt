lsdae_add_layer(problem
  SOURCES conditions.cpp file_facts.cpp linear_equations.cpp matrix_function.cpp validate.cpp
  USES support)
