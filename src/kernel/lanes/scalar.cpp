#include "kernel/lanes/kernels_for.hpp"

namespace lsdae::detail {

KernelSet scalar_kernels() {
  struct Tag {};
  const Kernels* const plain = KernelsFor<OneLane<Tag, false>>::get();
  return {Kernel::baseline, plain, plain};
}

}  // namespace lsdae::detail
