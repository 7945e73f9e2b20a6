#pragma once

#include <optional>
#include <string>

#include "parallel/budget.hpp"
#include "space/solution_data.hpp"

namespace lsdae::detail {

struct StageOutcome {
  /// With its whole summary but for the diagnosis. None if no window was solved.
  std::optional<SolutionData> solution;
  /// Why the problem is ill-posed, if it is.
  std::string objection;
  /// Otherwise, why the tolerance is not met, if it is not.
  std::string shortfall;
};

/// Marches by stage solves, and again with other settings until the tolerance is met or that ceases to help.
/// The problem must be valid and have all its initial values, and the options must be resolved. Unless it
/// `keeps_all`, the solution has only the shown unknowns. Collective.
StageOutcome solve_by_stages(const Comm& comm, const Problem& problem, const Options& options, Budget& budget,
                             bool keeps_all);

}  // namespace lsdae::detail
