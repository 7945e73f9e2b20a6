#pragma once

#include "diagnosis/expansion.hpp"

namespace lsdae::detail {

/// Taylor series from values alone. Each entry takes the widest window within the piece on which a
/// Chebyshev series resolves it, and the tail of that series gives the noise. A window in the
/// surroundings serves only to sharpen what that one shows.
Expansion interpolate(const Coefficient& coefficient, const ExpansionRequest& request);

}  // namespace lsdae::detail
