#pragma once

#include <vector>

#include "estimate/error_estimate.hpp"

namespace lsdae::detail {

/// What each unknown's error is held to: absolute + relative * size.
struct Tolerance {
  double rtol = 0;
  double atol = 0;
  /// For each unknown, whether the user's tolerance applies. The others need only have converged.
  std::vector<bool> is_shown;
  /// For each unknown, atol in its own units.
  std::vector<double> absolute;

  /// The error that the user's tolerance would allow an unknown of this size.
  [[nodiscard]] double wanted(int unknown, double size) const { return absolute[unknown] + rtol * size; }
  /// The error that the rule for "met" allows it.
  [[nodiscard]] double allowed(int unknown, double size) const;
};

/// What stands between a solution and its tolerance.
enum class Shortfall {
  none,
  /// A mode that could grow was not shown to be resolved.
  unresolved_mode,
  /// An equation or a condition does not hold at some point.
  residual,
  /// The error of an unknown is too large, and mostly for this reason.
  truncation,
  rounding,
};

struct Verdict {
  Shortfall shortfall = Shortfall::unresolved_mode;
  /// The unknown with the largest error over what it is allowed, and that ratio.
  int unknown = 0;
  double error_ratio = 0;

  [[nodiscard]] bool is_met() const { return shortfall == Shortfall::none; }
};

/// The one rule for "met", for every strategy. It needs positive evidence for each of its parts.
Verdict judge(const ErrorEstimate& estimate, const Tolerance& tolerance);

}  // namespace lsdae::detail
