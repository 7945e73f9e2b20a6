lsdae_add_layer(fit
  SOURCES adapt.cpp choices.cpp gauss_newton.cpp global_fit.cpp hp_mesh.cpp refine.cpp round.cpp weak_mode.cpp
  USES estimate)
