lsdae_add_layer(output
  SOURCES csv.cpp destination.cpp report.cpp whole_file.cpp
  USES space
  PRIVATE nlohmann_json::nlohmann_json)
