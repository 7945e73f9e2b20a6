lsdae_add_layer(stages
  SOURCES growth_proof.cpp growth_search.cpp host_dae.cpp ladder.cpp node_values.cpp pencil.cpp radau.cpp record.cpp shifted_solver.cpp
    sparse_dae.cpp sparse_guard.cpp stage_march.cpp stage_pass.cpp stage_solver.cpp window_errors.cpp window_system.cpp
  USES march)
