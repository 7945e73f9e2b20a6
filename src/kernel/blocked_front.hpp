#pragma once

#include "kernel/front.hpp"

namespace lsdae::detail {

/// Whether blocked LAPACK is faster on this front than the kernel with one lane.
bool is_large(const Front& front);

std::size_t blocked_scratch_size(const Front& front);

/// Householder QR in LAPACK's layout, in panels that follow the stairs. `scratch` begins with the front,
/// column by column, and ends up with R and the reflectors. Returns the taus, which are in `scratch` too.
const double* factor_blocked(const Front& front, double* scratch);

}  // namespace lsdae::detail
