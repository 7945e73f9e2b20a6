foreach(tool study cases)
  add_executable(lsdae_${tool} ${tool}.cpp)
  lsdae_configure_test(lsdae_${tool})
  target_link_libraries(lsdae_${tool} PRIVATE test_judge)
endforeach()

lsdae_add_tests(references SOURCES reference_test.cpp LINK test_judge RANKS 2)

foreach(folder trust linear_bvp language)
  lsdae_add_run(${folder}_cases RANKS 1 3 COMMAND $<TARGET_FILE:lsdae_cases> ${PROJECT_SOURCE_DIR}/tests/data/${folder})
endforeach()

lsdae_add_run(nonlinear_cases RANKS 1 2 COMMAND $<TARGET_FILE:lsdae_cases> ${PROJECT_SOURCE_DIR}/tests/data/nonlinear)

# Seeded samples of the study. Each fails if a run is silently wrong, refused, or has too low an estimate.
set(study $<TARGET_FILE:lsdae_study>)
lsdae_add_run(canonical_sample COMMAND ${study} -generator 1 -seeds 0:24 -rtol 1e-3,1e-8,1e-12,1e-16)
lsdae_add_run(engineering_sample COMMAND ${study} -generator 2 -seeds 0:112 -rtol 1e-3,1e-8 -need 98)
lsdae_add_run(engineering_sample_near_rounding COMMAND ${study} -generator 2 -form files -seeds 0:42 -rtol 1e-12,1e-14,1e-16)
lsdae_add_run(engineering_sample RANKS 3 COMMAND ${study} -generator 2 -seeds 112:126 -rtol 1e-8 -need 98)
# One of each family but the orbits, most of which the solver cannot start without a guess.
lsdae_add_run(nonlinear_sample COMMAND ${study} -generator 3 -seeds 7:16 -rtol 1e-3,1e-8)
