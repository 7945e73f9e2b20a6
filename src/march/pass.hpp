#pragma once

#include <vector>

#include "estimate/prepared_problem.hpp"
#include "march/constants.hpp"
#include "march/window_curve.hpp"

namespace lsdae::detail {

/// The settings of one march over the whole interval.
struct Pass {
  const PreparedProblem* prepared = nullptr;
  bool is_backward = false;
  int degree = 0;
  /// The error of a window may be this share of what the tolerance allows.
  double share = 1;
  /// Errors are measured against the unknown's size on the window, or against this share of its largest size
  /// so far if that is more. It is 1 unless errors grow later on.
  double memory = 1;
  /// The same for the scales of the rows. A nonlinear problem depends on its small values.
  double scale_memory = 1;
  /// For each unknown, a size that it is expected to reach.
  std::vector<double> expected_sizes{};
  /// A later march that takes far more windows than the last is caught in noise.
  std::int64_t most_windows = marching::most_windows;
  /// With `automatic`, each window decides.
  Precision precision = Precision::automatic;
  /// For a nonlinear problem: how the solution begins.
  WindowCurve start{};

  [[nodiscard]] const Problem& problem() const { return prepared->problem; }
};

}  // namespace lsdae::detail
