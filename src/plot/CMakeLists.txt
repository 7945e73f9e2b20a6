lsdae_add_layer(plot
  SOURCES axis.cpp log_log_plot.cpp solution_plot.cpp svg.cpp traces.cpp
  USES output)
