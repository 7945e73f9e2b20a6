lsdae_add_layer(problem
  SOURCES matrix_function.cpp validate.cpp
  USES support)
