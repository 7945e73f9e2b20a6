#pragma once

#include <string>

#include "estimate/prepared_problem.hpp"

namespace lsdae::detail {

/// The message of exit code 4: how far the attempt is from the tolerance, why, and what would help. Empty if
/// the tolerance is met over the whole interval. The attempt must hold a solution.
std::string shortfall_text(const PreparedProblem& prepared, const Attempt& attempt);

}  // namespace lsdae::detail
