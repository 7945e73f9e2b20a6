#pragma once

#include <lsdae/problem.hpp>

#include <vector>

namespace lsdae::detail {

/// Units in which equations[e] |A(e,u)| unknowns[u] / time and equations[e] |B(e,u)| unknowns[u] are near 1.
struct Scaling {
  /// At most the length of the interval.
  double time = 1;
  /// A guess at the size of each unknown.
  std::vector<double> unknowns{};
  /// The inverse size of the terms in each equation.
  std::vector<double> equations{};
};

/// A least-squares fit to the logarithms of the coefficients' sizes, so it follows any change of units.
/// Coefficients that stay far below the others lose their weight. The forcing and the conditions fix the
/// factor that each group of coupled unknowns leaves free.
Scaling fit_scaling(const Problem& problem);

}  // namespace lsdae::detail
