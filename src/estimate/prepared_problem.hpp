#pragma once

#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>

#include <optional>
#include <vector>

#include "estimate/verdict.hpp"
#include "scaling/scaling.hpp"
#include "space/solution_data.hpp"

namespace lsdae::detail {

/// What a strategy starts from: a diagnosed and scaled problem, and the tolerance that it is held to.
struct PreparedProblem {
  /// The options must be resolved. Collective.
  PreparedProblem(Comm ranks, Problem dae, Options resolved, Scaling fitted, int differentiation_index);

  [[nodiscard]] double length() const { return problem.end - problem.start; }

  Comm comm;
  /// With only the conditions that are to be imposed.
  Problem problem;
  Options options;
  Scaling scaling;
  int index;
  /// Over the length of the interval.
  std::vector<EntrySize> couplings;
  Tolerance tolerance;
  /// Whether the diagnosis has shown that there is one condition for each free parameter.
  bool has_exact_conditions = true;
};

/// What a strategy ends with. Whether that meets the tolerance is for `judge` to say.
struct Attempt {
  enum class End {
    /// The tolerance is met, or more work would not help.
    finished,
    /// The budget is spent.
    cap,
    /// The conditions leave a solution of the homogeneous problem free, to working accuracy.
    singular,
    /// The solution cannot be continued past the end of its mesh, or is not finite on any mesh.
    breakdown,
  };

  End end = End::finished;
  /// Its summary has the times, the residual, the solver, the strategy and the precision. None only if
  /// nothing finite was found.
  std::optional<SolutionData> solution;
  ErrorEstimate estimate;
};

}  // namespace lsdae::detail
