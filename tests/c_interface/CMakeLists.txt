add_executable(test_c_interface c_interface_test.c throwing_callback.cpp)
lsdae_configure_test(test_c_interface)
target_link_libraries(test_c_interface PRIVATE lsdae::lsdae test_harness m)
lsdae_add_run(c_interface RANKS 1 3 SILENT COMMAND $<TARGET_FILE:test_c_interface>)
