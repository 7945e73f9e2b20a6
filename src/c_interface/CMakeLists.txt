lsdae_add_layer(c_interface
  SOURCES distributed.cpp object.cpp options.cpp problem.cpp solution.cpp view.cpp
  USES plot reader solve)
