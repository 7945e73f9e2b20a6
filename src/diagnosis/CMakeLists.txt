lsdae_add_layer(diagnosis
  SOURCES analysis.cpp changes.cpp conditions.cpp echelon.cpp expansion.cpp interpolation.cpp irregular.cpp
    jumps.cpp local_dae.cpp log_fit.cpp reduction.cpp row.cpp scaling.cpp singular_point.cpp sizes.cpp
    sorting.cpp survey.cpp wording.cpp
  USES problem)
