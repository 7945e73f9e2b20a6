lsdae_add_tests(kernel SOURCES kernel_test.cpp LINK lsdae_kernel)
