#pragma once

#include "estimate/prepared_problem.hpp"

namespace lsdae::detail {

/// Whether all conditions stand at one end, and no mode of the frozen DAE grows away from it at any time
/// tried. Such modes need not be resolved while the data leave them at rest. Not collective.
bool no_mode_grows(const PreparedProblem& prepared);

}  // namespace lsdae::detail
