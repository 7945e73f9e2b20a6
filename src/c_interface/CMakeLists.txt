lsdae_add_layer(c_interface
  SOURCES object.cpp problem.cpp options.cpp solution.cpp view.cpp
  USES solve output)
