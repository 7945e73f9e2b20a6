#include "kernel/lanes/kernels_for.hpp"

#if defined(__x86_64__) || defined(__aarch64__)
#include "kernel/lanes/simd_lanes.hpp"
#endif

namespace lsdae::detail {

KernelSet baseline_kernels() {
  struct Tag {};
  using Single = OneLane<Tag, true>;
#if defined(__x86_64__)
  using Batched = SimdLanes<Tag, xsimd::sse2>;
#elif defined(__aarch64__)
  using Batched = SimdLanes<Tag, xsimd::neon64>;
#else
  using Batched = Single;
#endif
  return {Kernel::baseline, KernelsFor<Batched>::get(), KernelsFor<Single>::get()};
}

}  // namespace lsdae::detail
