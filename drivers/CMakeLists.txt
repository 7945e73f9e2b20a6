add_subdirectory(lsdae)
