#include "kernel/lanes/kernels_for.hpp"
#include "kernel/lanes/simd_lanes.hpp"

namespace lsdae::detail {

KernelSet avx2_kernels() {
  struct Tag {};
  return {Kernel::avx2, KernelsFor<SimdLanes<Tag, xsimd::fma3<xsimd::avx2>>>::get(),
          KernelsFor<OneLane<Tag, true>>::get()};
}

}  // namespace lsdae::detail
