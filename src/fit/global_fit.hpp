#pragma once

#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// Fits the whole interval at once, and refines the mesh and the degree until the tolerance is met, refining
/// stops helping, or the budget is spent. Collective.
Attempt fit_globally(const PreparedProblem& prepared, Budget& budget);

/// Whether the conditions leave a solution of the homogeneous problem free, to working accuracy. Collective.
bool leaves_mode_free(const PreparedProblem& prepared, Budget& budget);

/// The error of a solution on a given mesh, through weighted fits on that mesh. Collective.
ErrorEstimate estimate_error(const PreparedProblem& prepared, const SolutionData& solution);

/// Whether the conditions stand at both ends.
bool is_two_point(const Problem& problem);

}  // namespace lsdae::detail
