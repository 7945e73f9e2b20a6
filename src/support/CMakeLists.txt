lsdae_add_layer(support
  SOURCES decimal.cpp decompositions.cpp destination.cpp eigenvalues.cpp extended_math.cpp matrix.cpp nearest_name.cpp option_names.cpp
    option_rules.cpp option_table.cpp sha256.cpp text.cpp viewer_text.cpp whole_file.cpp
  PUBLIC LAPACK::LAPACK
  PRIVATE Eigen3::Eigen)
# Processors with and without fused multiply-add then give the same digits.
set_source_files_properties(extended_math.cpp PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-math-errno")
