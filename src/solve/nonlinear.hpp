#pragma once

#include <lsdae/diagnosis.hpp>
#include <memory>
#include <optional>

#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// What a solve towards a tolerance ends with, unless it throws.
struct Outcome {
  /// With the problem's linearization along the solution, if it is nonlinear.
  PreparedProblem prepared;
  /// It has a solution, unless the diagnosis objects.
  Attempt attempt;
  std::optional<Diagnosis> diagnosis;
  /// For a nonlinear problem, the conditions that were not imposed. Ascending.
  std::vector<int> surplus_conditions{};
};

/// Solves a nonlinear problem from `guess`, or without one from its own. The diagnosis near the guess gives
/// only the settings, and objects only to what no solution could mend. That along the solution is reported.
/// Throws Failure if the iteration finds no solution. Collective.
Outcome solve_nonlinear(const Comm& comm, const Problem& problem, const Options& options,
                        std::shared_ptr<const Curve> guess, Budget& budget);

/// The same for its diagnosis alone. If no solution is found, that is a warning. Collective.
Diagnosis check_nonlinear(const Comm& comm, const Problem& problem, const Options& options);

/// The linearization along a solution. Collective.
Problem linearized_along(const Problem& problem, const SolutionData& solution);

}  // namespace lsdae::detail
