add_library(test_harness INTERFACE)
target_include_directories(test_harness INTERFACE ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(test_harness INTERFACE LSDAE_TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")

foreach(kind serial parallel)
  add_library(${kind}_test_main STATIC ${kind}_main.cpp)
  lsdae_configure(${kind}_test_main)
  target_link_libraries(${kind}_test_main PUBLIC test_harness Boost::unit_test_framework)
endforeach()
target_link_libraries(parallel_test_main PUBLIC PkgConfig::LSDAE_PETSC MPI::MPI_CXX)

add_library(test_generator STATIC generator.cpp nonlinear.cpp precise.cpp
  engineering/closed_forms.cpp engineering/draft.cpp engineering/families.cpp engineering/input.cpp
  engineering/mechanism.cpp engineering/model.cpp engineering/modes.cpp engineering/network.cpp)
lsdae_configure(test_generator)
target_include_directories(test_generator PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(test_generator PUBLIC lsdae_reader)
# The time goes into the arithmetic of precise.cpp. The rest only calls it, and is slow to optimize.
target_compile_options(test_generator PRIVATE -O1)
set_source_files_properties(precise.cpp PROPERTIES COMPILE_OPTIONS -O2)

add_library(test_judge STATIC judge.cpp)
lsdae_configure(test_judge)
target_link_libraries(test_judge PUBLIC test_generator lsdae_solve)
