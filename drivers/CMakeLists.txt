add_subdirectory(lsdae)
if(LSDAE_BUILD_BENCH)
  add_subdirectory(bench)
endif()
