include(hdf5.cmake)
if(LSDAE_HAS_HDF5)
  set(hdf5_sources hdf5_file.cpp hdf5_read.cpp hdf5_write.cpp)
else()
  set(hdf5_sources hdf5_absent.cpp)
endif()

lsdae_add_layer(output
  SOURCES axis.cpp csv.cpp files.cpp log_log_plot.cpp report.cpp solution_plot.cpp svg.cpp traces.cpp
          ${hdf5_sources}
  USES space
  PRIVATE nlohmann_json::nlohmann_json lsdae_hdf5)
