lsdae_add_layer(fit
  SOURCES adapt.cpp assessment.cpp candidate.cpp defect.cpp layout.cpp refine.cpp round.cpp task.cpp
    global_fit.cpp units.cpp weak_mode.cpp weights.cpp
  USES diagnosis estimate)
