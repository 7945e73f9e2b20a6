foreach(tool study cases)
  add_executable(lsdae_${tool} ${tool}.cpp)
  lsdae_configure_test(lsdae_${tool})
  target_link_libraries(lsdae_${tool} PRIVATE test_judge)
endforeach()

lsdae_add_tests(references SOURCES reference_test.cpp LINK test_judge RANKS 2)
lsdae_add_run(language_cases RANKS 1 3 COMMAND $<TARGET_FILE:lsdae_cases> ${PROJECT_SOURCE_DIR}/tests/data/language)
lsdae_add_run(linear_bvp_cases RANKS 1 3 COMMAND $<TARGET_FILE:lsdae_cases> ${PROJECT_SOURCE_DIR}/tests/data/linear_bvp)
