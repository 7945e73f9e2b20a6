#include <fmt/core.h>

#include <lsdae/error.hpp>

#include "kernel/blocked_front.hpp"
#include "kernel/kernels.hpp"
#include "kernel/lanes/sets.hpp"

namespace lsdae::detail {

std::size_t scratch_size(const Kernels& kernels, const Front& front) {
  const std::size_t plain = static_cast<std::size_t>(front.row_count()) * widest_panel + front.column_count();
  return kernels.uses_lapack() && is_large(front) ? std::max(plain, blocked_scratch_size(front)) : plain;
}

bool is_available(Kernel choice) {
#if defined(__x86_64__)
  // Unlike a bare CPUID, these also ask whether the system saves the wide registers.
  if (choice == Kernel::avx512) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma");
  }
  if (choice == Kernel::avx2) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  }
#endif
  return choice != Kernel::avx512 && choice != Kernel::avx2;
}

KernelSet select_kernels(Kernel choice) {
  if (!is_available(choice)) {
    throw InvalidInput(fmt::format("the kernel {} is asked for, but this processor lacks it", name(choice)));
  }
  if (choice == Kernel::scalar) {
    return scalar_kernels();
  }
  if (choice == Kernel::lapack) {
    const KernelSet best = select_kernels(Kernel::automatic);
    return {best.instructions, best.single, best.single};
  }
#if defined(__x86_64__)
  const auto fits = [&](Kernel set) {
    return choice == set || (choice == Kernel::automatic && is_available(set));
  };
  if (fits(Kernel::avx512)) {
    return avx512_kernels();
  }
  if (fits(Kernel::avx2)) {
    return avx2_kernels();
  }
#endif
  return baseline_kernels();
}

}  // namespace lsdae::detail
