#pragma once

#include <optional>

#include "diagnosis/analysis.hpp"
#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// Works towards the tolerance by the strategy that suits the problem and its options. There is no analysis
/// if the options say not to diagnose. Collective.
Attempt run_strategy(const PreparedProblem& prepared, const std::optional<Analysis>& analysis,
                     Budget& budget);

}  // namespace lsdae::detail
