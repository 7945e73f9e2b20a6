find_package(Threads REQUIRED)

# The library has the target name lsdae.
add_executable(lsdae_program
  arguments.cpp check.cpp commands.cpp condition.cpp converge.cpp evaluate.cpp main.cpp progress.cpp project.cpp
  result_files.cpp run.cpp runtime.cpp solve.cpp summary.cpp tables.cpp text.cpp usage.cpp values.cpp)
# The library hides its helpers for text, so the program has its own copy of their code.
set(support ${PROJECT_SOURCE_DIR}/src/support)
target_sources(lsdae_program PRIVATE ${support}/nearest_name.cpp ${support}/text.cpp ${support}/viewer_text.cpp)
target_include_directories(lsdae_program PRIVATE ${PROJECT_SOURCE_DIR}/src)
lsdae_configure(lsdae_program)
set_target_properties(lsdae_program PROPERTIES OUTPUT_NAME lsdae)
target_compile_definitions(lsdae_program PRIVATE LSDAE_VERSION="${PROJECT_VERSION}")
target_link_libraries(lsdae_program PRIVATE lsdae::lsdae fmt::fmt Threads::Threads)
