#pragma once

#include <optional>

#include "march/pass.hpp"

namespace lsdae::detail {

/// The outcome of a search for the beginning of a nonlinear solution.
struct FirstWindow {
  /// None if no solution was found.
  std::optional<WindowCurve> curve;
  /// Of the curve, for each unknown: max |x|, or for one that vanishes the size that its equations imply.
  std::vector<double> sizes;
};

/// The diagnosis differentiates the first window as often as the index says, so it needs a high degree.
constexpr int first_window_degree(int index) { return 12 + 2 * (index < 6 ? index : 6); }

double longest_first_window(const Problem& problem, bool is_backward);

/// Solves a window that begins like the pass's `start`, a guess, by the Gauss-Newton method with a line
/// search. It shortens the window until that converges and the polynomials resolve the solution. With
/// `lacks_conditions`, what the conditions leave free stays near the guess. Not collective.
FirstWindow solve_first_window(const Pass& pass, bool lacks_conditions);

}  // namespace lsdae::detail
