lsdae_add_layer(polynomial
  SOURCES basis.cpp functional.cpp legendre.cpp nodes.cpp
  USES support)
