#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "diagnosis/constants.hpp"

namespace lsdae::detail {

inline constexpr double rounding_unit = std::numeric_limits<double>::epsilon();

/// A number with three samples of its error, carried to first order. Samples cancel where the true errors
/// do, so unlike a bound they stay realistic through a long elimination. They do not depend on units.
struct StochasticReal {
  /// A number that exceeds its noise by this factor is not zero.
  static constexpr double margin = 64;

  double value = 0;
  std::array<double, 3> errors{};

  [[nodiscard]] double noise() const {
    return (std::abs(errors[0]) + std::abs(errors[1]) + std::abs(errors[2])) / 3;
  }
  /// False also if the number or its noise is not finite.
  [[nodiscard]] bool significant(double factor = margin) const { return std::abs(value) > factor * noise(); }

  void add_product(const StochasticReal& a, const StochasticReal& b) {
    value += a.value * b.value;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] += a.value * b.errors[i] + a.errors[i] * b.value;
    }
  }
};

inline StochasticReal operator*(double factor, const StochasticReal& x) {
  return {factor * x.value, {factor * x.errors[0], factor * x.errors[1], factor * x.errors[2]}};
}

/// Draws the samples of errors: the same sequence in every run and on every rank.
class ErrorSampler {
 public:
  /// Adds an error of about `size`.
  StochasticReal blur(StochasticReal x, double size) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    for (std::size_t i = 0; i < x.errors.size(); ++i) {
      const auto draw = static_cast<std::int16_t>(state_ >> (16 * (i + 1)));
      x.errors[i] += size * (draw * 0x1p-15 + std::copysign(0.5, draw));
    }
    return x;
  }
  /// A number whose only error is its rounding.
  StochasticReal rounded(double value) { return blur({value}, rounding_unit * std::abs(value)); }

 private:
  std::uint64_t state_ = 1;
};

}  // namespace lsdae::detail
