#pragma once

#include <span>
#include <vector>

#include "estimate/rounding.hpp"
#include "space/table.hpp"

namespace lsdae::detail {

/// Squared norms over some rows, for the solutions x of degree N + 2 and y of degree N. A x - r is what is
/// left to gain, and A (x - y) what the two degrees gained.
struct ResidualNorms {
  double residual = 0;
  double change = 0;
  /// The rounding errors of those rows.
  double noise = 0;

  /// What is left, beyond rounding, over what was gained.
  [[nodiscard]] double stagnation() const;
  /// The residual of x over that of y.
  [[nodiscard]] double decay() const;
  /// The factor that takes |x - y| to the error of x. It is 1 where the convergence is fast, and large where
  /// both solutions are wrong alike.
  [[nodiscard]] double extrapolation() const;
  [[nodiscard]] double above_noise() const;
};

struct Residuals {
  std::vector<ResidualNorms> intervals;
  /// With the condition rows.
  ResidualNorms whole;
  /// For each interval and equation: the size of its weighted terms without the interval's own weight, and
  /// that of random changes of its rows that would leave the observed residual.
  Table terms;
  Table observed;
};

/// From this rank's rows of A x - r and of A (x - y). Collective.
Residuals measure_residuals(const Discretization& discretization, std::span<const double> residual,
                            std::span<const double> change, const Rounding& rounding);

}  // namespace lsdae::detail
