#pragma once

#include <optional>

#include "diagnosis/analysis.hpp"
#include "estimate/prepared_problem.hpp"
#include "march/first_window.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// The first option that only the global fit has, or nothing.
std::string option_of_global_fit(const Options& options);

/// Works towards the tolerance by the strategy that suits the problem and its options. There is no analysis
/// if the options say not to diagnose. A nonlinear problem marches only from a solved first window.
/// Collective.
Attempt run_strategy(const PreparedProblem& prepared, const std::optional<Analysis>& analysis, Budget& budget,
                     const FirstWindow& first = {});

/// Whether the conditions stand at one end, and the options allow a march.
bool may_march(const Problem& problem, const Options& options);

}  // namespace lsdae::detail
