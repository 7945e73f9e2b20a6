lsdae_add_layer(conditioning
  SOURCES bounds.cpp conditioning.cpp perturb.cpp random_changes.cpp spectra.cpp svd.cpp tables.cpp
  USES system)
