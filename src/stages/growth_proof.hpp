#pragma once

#include <optional>

#include "stages/pencil.hpp"

namespace lsdae::detail {

/// No mode of A x' + B x = 0 grows faster than exp(rate t) if A is symmetric, and both A and
/// 2 rate A + B + B^T are positive semidefinite: the energy x^T A x then grows no faster than its square.
struct GrowthBound {
  double rate = 0;
  /// B is symmetric too, so no mode oscillates.
  bool is_real = false;
};

/// Proves `rate` as such a bound. Where the modes are real, it goes on to larger ones. None if the pencil is
/// not of that form, even with other signs of its rows. Collective.
std::optional<GrowthBound> prove_growth_bound(const Comm& comm, const Pencil& pencil, double rate);

}  // namespace lsdae::detail
