lsdae_add_layer(solve
  SOURCES convergence.cpp nested_errors.cpp solve.cpp
  USES diagnosis system)
