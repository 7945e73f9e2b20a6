#pragma once

#include "kernel/kernels.hpp"

/// Each is defined in a file of its own, compiled for its instruction set.
namespace lsdae::detail {

KernelSet scalar_kernels();
KernelSet baseline_kernels();
KernelSet avx2_kernels();
KernelSet avx512_kernels();

}  // namespace lsdae::detail
