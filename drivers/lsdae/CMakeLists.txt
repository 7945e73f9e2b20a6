find_package(Threads REQUIRED)

# The library has the target name lsdae.
add_executable(lsdae_program
  arguments.cpp check.cpp commands.cpp condition.cpp converge.cpp main.cpp progress.cpp project.cpp
  result_files.cpp run.cpp runtime.cpp solve.cpp tables.cpp text.cpp usage.cpp values.cpp)
lsdae_configure(lsdae_program)
set_target_properties(lsdae_program PROPERTIES OUTPUT_NAME lsdae)
target_compile_definitions(lsdae_program PRIVATE LSDAE_VERSION="${PROJECT_VERSION}")
target_link_libraries(lsdae_program PRIVATE lsdae::lsdae fmt::fmt Threads::Threads)
