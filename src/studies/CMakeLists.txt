lsdae_add_layer(studies
  SOURCES bounds.cpp conditioning.cpp convergence.cpp perturb.cpp random_changes.cpp spectra.cpp svd.cpp
    tables.cpp
  USES reader solve)
