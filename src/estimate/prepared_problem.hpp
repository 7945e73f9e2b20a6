#pragma once

#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>

#include <optional>
#include <vector>

#include "estimate/verdict.hpp"
#include "problem/nonlinear.hpp"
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
  /// False if the diagnosis has shown that the equations alone fix the solution.
  bool has_free_parameters = true;
  /// How many relations data must meet to have a solution: one for each surplus condition, each constraint
  /// that a switch adds, and each condition that only a singular point makes needless.
  int solvability_conditions = 0;
  /// The times at which smooth data may have no solution: singular points, and switches at a higher index.
  /// Ascending.
  std::vector<double> irregular_times;
  /// Only for a nonlinear problem: where its iteration starts. The scaling, the index and the couplings are
  /// those of the linearization near it.
  std::shared_ptr<const Curve> guess;
};

/// For each unknown, atol. An added one has other units, and gets what atol in the shown ones amounts to.
std::vector<double> absolute_tolerances(const Problem& problem, double atol, double time_scale);

/// Whether a condition is about this end of the interval, and whether there are such conditions at both.
bool has_condition_at(const Problem& problem, double end);
bool is_two_point(const Problem& problem);

/// Where the last iterate of a nonlinear iteration fits worst.
struct Misfit {
  /// An equation or, from the number of unknowns on, a condition.
  int row = 0;
  double time = 0;
  /// The residual relative to the terms. Not finite if the iterate lies outside the domain of a function.
  double size = 0;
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
  std::optional<SolutionData> solution{};
  ErrorEstimate estimate{};
  /// A time near which the equations do not hold, although the intervals there are as short as is of use.
  std::optional<double> stuck_at{};
  /// After a breakdown, what has stopped the solution and what may help, if that is known.
  std::string obstacle{};
  /// Set if a nonlinear iteration has not converged. There is no solution then.
  std::optional<Misfit> misfit{};
};

}  // namespace lsdae::detail
