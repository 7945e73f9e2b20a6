lsdae_add_layer(march
  SOURCES corrector.cpp data_probe.cpp events.cpp first_window.cpp global_errors.cpp growth_guard.cpp
    inspector.cpp local_errors.cpp march.cpp run.cpp single_pass.cpp state.cpp step_control.cpp stepper.cpp
    switch_watch.cpp timetable.cpp trajectory.cpp weighing.cpp window_basis.cpp window_curve.cpp
    window_jacobians.cpp window_solver.cpp
  USES diagnosis estimate)
# A fused product would spoil the error-free sums of the extended residual.
set_source_files_properties(window_basis.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
