lsdae_add_layer(expression
  SOURCES derivative.cpp features.cpp functions.cpp graph.cpp hints.cpp interpreter.cpp kinks.cpp
    level_crossings.cpp linear_form.cpp parser.cpp probe.cpp
    program.cpp range.cpp roots.cpp run.cpp singularities.cpp spline.cpp
    substitution.cpp switches.cpp taylor.cpp zeros.cpp
  USES support)
# Processors with and without fused multiply-add then give the same digits, and the loops vectorize.
set_source_files_properties(run.cpp PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-math-errno;-fno-trapping-math")
