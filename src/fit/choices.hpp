#pragma once

#include <lsdae/options.hpp>

#include "estimate/prepared_problem.hpp"
#include "fit/constants.hpp"

/// What the options and the index leave the global fit to choose.
namespace lsdae::detail {

bool chooses_degree(const Options& options);
/// The options of the two solutions that the estimate compares: Legendre basis, Gauss nodes and L^R.
Options reference_options(const Options& options);
/// Whether the solution that the options ask for is neither of those.
bool needs_own_solution(const Options& options);

const fit::ByIndex& rules_for(const PreparedProblem& prepared);
int highest_degree(const PreparedProblem& prepared);

}  // namespace lsdae::detail
