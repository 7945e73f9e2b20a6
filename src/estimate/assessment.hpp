#pragma once

#include <vector>

#include "estimate/prepared_problem.hpp"
#include "linear/fitted.hpp"
#include "space/comparison.hpp"

namespace lsdae::detail {

/// What the residuals of two degrees say of one interval.
struct IntervalResidual {
  /// That at degree N + 2 over that at N: small where the solution is smooth.
  double decay = 0;
  /// What the two degrees left over what they removed.
  double stagnation = 0;
  /// The residuals over their rounding errors. Refining gains nothing near 1.
  double above_noise = 0;
  /// The largest residual at any time tried, relative to its terms.
  double pointwise = 0;
  /// Whether the residual between the nodes dwarfs that at them.
  bool hides_feature = false;
};

struct Assessment {
  /// Of the higher degree. Whether the modes are resolved is left to other tests.
  ErrorEstimate estimate;
  /// For each unknown, whether it is within its error of zero.
  std::vector<bool> indistinct;
  /// What the two degrees left of the whole residual, over what they removed.
  double stagnation = 0;
  /// For each local interval.
  std::vector<IntervalResidual> intervals;
  /// For each local interval: the size of each unknown, and of each equation's weighted terms.
  Table sizes;
  Table terms;
};

/// Estimates the error of `higher`, the solution of `system` in the Legendre basis, from its difference to
/// `lower`, of two degrees less on the same mesh and with the same weights, which come from `scaling`.
/// Collective.
Assessment assess(const PreparedProblem& prepared, const Scaling& scaling, SystemData& system,
                  const Fitted& lower, const Fitted& higher);

}  // namespace lsdae::detail
