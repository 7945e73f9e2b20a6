// GCC 12 mistakes the deliberately undefined registers of its own intrinsics for a fault.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include "kernel/lanes/kernels_for.hpp"
#include "kernel/lanes/simd_lanes.hpp"

namespace lsdae::detail {

KernelSet avx512_kernels() {
  struct Tag {};
  return {Kernel::avx512, KernelsFor<SimdLanes<Tag, xsimd::avx512f>>::get(),
          KernelsFor<OneLane<Tag, true>>::get()};
}

}  // namespace lsdae::detail
