lsdae_add_layer(solve
  SOURCES
    adapt.cpp assessment.cpp candidate.cpp comparison.cpp convergence.cpp defect.cpp layout.cpp nested_errors.cpp refine.cpp residuals.cpp
    round.cpp rounding.cpp solve.cpp task.cpp
    to_tolerance.cpp units.cpp weak_mode.cpp weights.cpp well_posed.cpp
  USES conditioning diagnosis system)
