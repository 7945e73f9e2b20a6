lsdae_add_layer(space
  SOURCES constraints.cpp errors.cpp evaluation.cpp mesh.cpp norms.cpp solution.cpp space.cpp
  USES polynomial problem parallel)
