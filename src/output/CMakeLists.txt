include(hdf5.cmake)
if(LSDAE_HAS_HDF5)
  set(hdf5_sources hdf5_file.cpp hdf5_read.cpp hdf5_write.cpp)
else()
  set(hdf5_sources hdf5_absent.cpp)
endif()

lsdae_add_layer(output
  SOURCES csv.cpp files.cpp provenance.cpp report.cpp selection.cpp ${hdf5_sources}
  USES space
  PRIVATE nlohmann_json::nlohmann_json lsdae_hdf5)
