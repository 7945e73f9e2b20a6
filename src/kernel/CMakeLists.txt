# The baseline comes first, so that the linker takes any shared inline function from it.
set(tuned lanes/baseline.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  list(APPEND tuned lanes/avx2.cpp lanes/avx512.cpp)
  set_source_files_properties(lanes/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(lanes/avx512.cpp PROPERTIES
    COMPILE_OPTIONS "-mavx512f;-mfma;-mprefer-vector-width=512")
endif()

lsdae_add_layer(kernel
  SOURCES
    blocked_front.cpp buffer.cpp dispatch.cpp elimination.cpp front.cpp junction.cpp ordering.cpp step_plan.cpp
    strip.cpp variables.cpp window_qr.cpp lanes/scalar.cpp ${tuned}
  USES support
  PUBLIC LAPACK::LAPACK)
target_include_directories(lsdae_kernel_objects SYSTEM PRIVATE ${LSDAE_XSIMD_INCLUDE_DIR})
# The kernels view arrays of doubles as arrays of SIMD registers.
target_compile_options(lsdae_kernel_objects PRIVATE
  -fno-strict-aliasing -ffp-contract=fast -fno-math-errno -fopenmp-simd)
