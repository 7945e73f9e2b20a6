#pragma once

#include "space/solution_data.hpp"

namespace lsdae::detail {

/// The errors of `coarse` against `fine`, whose mesh holds all the points of its own. Collective.
Errors nested_errors(const SolutionData& coarse, const SolutionData& fine);

/// Only the largest errors, of all unknowns. Collective.
std::vector<double> nested_distances(const SolutionData& coarse, const SolutionData& fine);

}  // namespace lsdae::detail
