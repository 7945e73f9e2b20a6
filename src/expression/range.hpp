#pragma once

#include <algorithm>
#include <cmath>

#include "expression/operation.hpp"

namespace lsdae::detail {

/// An enclosure of values. Both ends are NaN if a value may be. Ends are rounded to nearest, as the values
/// themselves are.
struct Range {
  double low = 0;
  double high = 0;

  [[nodiscard]] bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }
  [[nodiscard]] bool is_zero() const { return low == 0 && high == 0; }
  [[nodiscard]] bool excludes_zero() const { return low > 0 || high < 0; }
  [[nodiscard]] double least_size() const {
    return excludes_zero() ? std::min(std::abs(low), std::abs(high)) : 0;
  }
  [[nodiscard]] double largest_size() const { return std::max(std::abs(low), std::abs(high)); }
};

inline Range hull(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

/// The doubles on both sides of one.
inline Range around(double x) {
  constexpr double far = std::numeric_limits<double>::max();
  return {std::nextafter(x, -far), std::nextafter(x, far)};
}

/// Encloses op(a, b) for a and b in the ranges.
Range enclose(Op op, Range left, Range right = {});

}  // namespace lsdae::detail
