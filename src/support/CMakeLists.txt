lsdae_add_layer(support
  SOURCES decompositions.cpp destination.cpp matrix.cpp nearest_name.cpp option_names.cpp option_rules.cpp option_table.cpp
    whole_file.cpp
  PRIVATE Eigen3::Eigen)
