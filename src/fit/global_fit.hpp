#pragma once

#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// Fits the whole interval at once, and refines the mesh and the degree until the tolerance is met, refining
/// stops helping, or the budget is spent. Collective.
Attempt fit_globally(const PreparedProblem& prepared, Budget& budget);

/// Whether the conditions leave a solution of the homogeneous problem free, to working accuracy. Collective.
bool leaves_mode_free(const PreparedProblem& prepared, Budget& budget);

/// The error of a solution on a given mesh, from its distance to a verified fit on that mesh or a finer one.
/// Collective.
ErrorEstimate estimate_error(PreparedProblem prepared, const SolutionData& solution, Budget& budget);

}  // namespace lsdae::detail
