#pragma once

#include <lsdae/solution.hpp>
#include <memory>
#include <string>
#include <vector>

#include "space/space.hpp"

namespace lsdae::detail {

/// What stands behind a Solution.
struct SolutionData {
  std::shared_ptr<const Space> space;
  /// This rank's.
  std::vector<double> coefficients;
  /// Of all unknowns.
  std::vector<std::string> names;
  std::vector<int> shown;
  Summary summary;
  /// The name of the independent variable.
  std::string variable = "t";

  static const SolutionData& of(const Solution& solution) { return *solution.data_; }
  static Solution wrap(SolutionData data);
};

/// Some unknowns or their derivatives at this rank's times, whichever rank owns those. Collective.
std::vector<double> evaluate(const SolutionData& solution, std::span<const int> unknowns,
                             std::span<const double> times, bool derivatives);

/// Collective.
Errors measure_errors(const SolutionData& solution, const Problem& problem);

}  // namespace lsdae::detail
