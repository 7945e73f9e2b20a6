lsdae_add_layer(diagnosis
  SOURCES analysis.cpp changes.cpp conditions.cpp echelon.cpp expansion.cpp interpolation.cpp irregular.cpp
    jumps.cpp local_dae.cpp modes.cpp reduction.cpp row.cpp singular_point.cpp classification.cpp survey.cpp wording.cpp
  USES scaling)
