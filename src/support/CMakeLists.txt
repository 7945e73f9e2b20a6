lsdae_add_layer(support
  SOURCES decompositions.cpp matrix.cpp nearest_name.cpp
  PRIVATE Eigen3::Eigen)
