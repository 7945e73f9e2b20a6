lsdae_add_run(layers SILENT COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_SOURCE_DIR}/src)
