lsdae_add_layer(solve
  SOURCES solve.cpp
  USES diagnosis system)
