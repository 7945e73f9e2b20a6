#include <lsdae/solve.hpp>
#include <ranges>

#include "estimate/constants.hpp"
#include "fit/global_fit.hpp"
#include "linear/correction.hpp"
#include "linear/fitted.hpp"
#include "parallel/database.hpp"
#include "problem/conditions.hpp"
#include "problem/file_facts.hpp"
#include "solve/constants.hpp"
#include "solve/from_guess.hpp"
#include "solve/large.hpp"
#include "solve/mismatch.hpp"
#include "solve/nonlinear.hpp"
#include "solve/shortfall.hpp"
#include "solve/well_posed.hpp"
#include "space/nested_errors.hpp"
#include "space/table.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

void refuse_if_ill_posed(const std::optional<Diagnosis>& diagnosis) {
  if (diagnosis && !diagnosis->objection.empty()) {
    throw Refusal(*diagnosis);
  }
}

void record_estimate(const ErrorEstimate& estimate, SolutionData& solution) {
  for (const int u : solution.shown) {
    solution.summary.estimate.push_back(estimate.error(u));
    solution.summary.sizes.push_back(estimate.sizes[u]);
  }
}

Outcome solve_linear(const Comm& comm, const Problem& problem, const Options& options, Budget& budget) {
  DiagnosedProblem diagnosed(comm, problem, options);
  refuse_if_ill_posed(diagnosed.diagnosis());
  Attempt attempt = diagnosed.solve(budget);
  refuse_if_ill_posed(diagnosed.diagnosis());
  if (!attempt.solution) {
    throw Failure(
        "the solution is not finite on any mesh tried: it overflows, or the problem has no unique solution");
  }
  return {diagnosed.prepared(), std::move(attempt), diagnosed.diagnosis()};
}

/// Sets `failure` if the tolerance was not met.
SolutionData solve_adaptively(const Comm& comm, const Problem& problem, const Options& options,
                              const std::shared_ptr<const Curve>& guess, std::string& failure) {
  Budget budget(comm, options);
  Outcome outcome = is_linear(problem) ? solve_linear(comm, problem, options, budget)
                                       : solve_nonlinear(comm, problem, options, guess, budget);
  refuse_if_ill_posed(outcome.diagnosis);
  comm.together([&] { failure = shortfall_text(outcome.prepared, outcome.attempt); });
  SolutionData solution = std::move(*outcome.attempt.solution);
  record_estimate(outcome.attempt.estimate, solution);
  Summary& summary = solution.summary;
  summary.accuracy = failure.empty() ? Accuracy::met : Accuracy::not_met;
  summary.diagnosis = std::move(outcome.diagnosis);
  summary.rounds = budget.rounds();
  return solution;
}

/// A solution of a nonlinear problem that is good enough to linearize along, whatever the options' method.
Outcome solve_to_linearize(const Comm& comm, const Problem& problem, const Options& options,
                           const std::shared_ptr<const Curve>& guess) {
  Options own = auxiliary_options(options);
  own.rtol = solving::linearization_rtol;
  own.check = options.check;
  Budget budget(comm, own);
  Outcome outcome = solve_nonlinear(comm, problem, own, guess, budget);
  refuse_if_ill_posed(outcome.diagnosis);
  if (!is_whole(problem, outcome.attempt)) {
    throw Failure(shortfall_text(outcome.prepared, outcome.attempt));
  }
  return outcome;
}

/// The plain method, in double unless the options ask for more.
SolutionData solve_as_given(const std::shared_ptr<const Space>& space, const Problem& problem,
                            const Options& options) {
  SystemData system(Discretization(space, problem, options), problem, options);
  Fitted fitted{system.solve(), {}};
  if (options.precision == Precision::extended) {
    correct_in_extended(system, problem, fitted);
  }
  return std::move(fitted.solution);
}

SolutionData solve_linear_on_mesh(const Comm& comm, const Problem& problem, const Options& options) {
  const std::shared_ptr<const Space> space = make_space(comm, problem, options);
  DiagnosedProblem diagnosed(comm, problem, options);
  diagnosed.complete();
  refuse_if_ill_posed(diagnosed.diagnosis());
  SolutionData solution = solve_as_given(space, problem, options);
  solution.summary.diagnosis = diagnosed.diagnosis();
  if (options.estimate) {
    Budget budget(comm, options);
    record_estimate(estimate_error(diagnosed.prepared(), solution, budget), solution);
  }
  return solution;
}

/// The Gauss-Newton method on the plain functional, from an adaptive solution, which also gives the estimate.
SolutionData solve_nonlinear_on_mesh(const Comm& comm, const Problem& problem, const Options& options,
                                     const std::shared_ptr<const Curve>& guess) {
  Outcome outcome = solve_to_linearize(comm, problem, options, guess);
  ErrorEstimate& estimate = outcome.attempt.estimate;
  const std::shared_ptr<const Space> space = make_space(comm, outcome.prepared.problem, options);
  SolutionData solution = *outcome.attempt.solution;
  const auto step = [&] {
    SolutionData next = solve_as_given(space, linearized_along(problem, solution), options);
    const std::vector<double> change = nested_distances(std::exchange(solution, next), next);
    double size = 0;
    for (std::size_t u = 0; u < change.size(); ++u) {
      size = Table::larger(size, quotient(change[u], solving::mesh_newton_target * estimate.sizes[u]));
    }
    return size;
  };
  if (!(correct(step, solving::most_mesh_newton_steps).size * solving::mesh_newton_target <=
        solving::mesh_newton_noise)) {
    throw Failure(
        "the nonlinear iteration does not converge on this mesh; take a finer one, or give a tolerance");
  }
  solution.summary.diagnosis = outcome.diagnosis;
  if (options.estimate) {
    // Neither mesh holds the other, so the distance is sampled on both.
    const std::vector<double> one = nested_distances(solution, *outcome.attempt.solution);
    const std::vector<double> other = nested_distances(*outcome.attempt.solution, solution);
    for (std::size_t u = 0; u < one.size(); ++u) {
      estimate.truncation[u] += estimate::sampling_safety * std::max(one[u], other[u]);
    }
    record_estimate(estimate, solution);
  }
  return solution;
}

/// With `initial_values` turned into conditions. None if there is nothing to turn.
std::optional<Problem> restate(const Comm& comm, const Problem& problem) {
  std::optional<Problem> restated;
  comm.together([&] { restated = with_conditions(problem); });
  return restated;
}

SolutionData solve_by_any_means(const Comm& comm, const Problem& problem, const Options& options,
                                const std::shared_ptr<const Curve>& guess, std::string& failure) {
  if (std::optional<SolutionData> solution = solve_if_large(comm, problem, options, failure)) {
    return std::move(*solution);
  }
  const std::optional<Problem> restated = restate(comm, problem);
  const Problem& dense = restated ? *restated : problem;
  return !has_mesh(options) || options.rtol || options.atol
             ? solve_adaptively(comm, dense, options, guess, failure)
         : is_linear(dense) ? solve_linear_on_mesh(comm, dense, options)
                            : solve_nonlinear_on_mesh(comm, dense, options, guess);
}

}  // namespace

Solution solve_from(const Comm& comm, const Problem& problem, const Options& options,
                    const std::shared_ptr<const Curve>& guess) {
  const double start = MPI_Wtime();
  std::string failure;
  SolutionData data = solve_by_any_means(comm, problem, options, guess, failure);
  data.variable = variable_of(problem);
  data.summary.seconds.total = comm.max(MPI_Wtime() - start);
  Solution solution = finish(std::move(data), options);
  if (!failure.empty()) {
    throw ToleranceNotMet(failure, solution);
  }
  return solution;
}

}  // namespace detail

Solution solve(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  return detail::solve_from(ranks, problem, detail::resolve(ranks, options), nullptr);
}

Diagnosis check(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  Options resolved = detail::resolve(ranks, options);
  resolved.check = true;
  if (std::optional<Diagnosis> diagnosis = detail::check_if_large(ranks, problem, resolved)) {
    return *diagnosis;
  }
  const std::optional<Problem> restated = detail::restate(ranks, problem);
  const Problem& dense = restated ? *restated : problem;
  if (!detail::is_linear(dense)) {
    return detail::check_nonlinear(ranks, dense, resolved);
  }
  detail::DiagnosedProblem diagnosed(ranks, dense, resolved);
  diagnosed.complete();
  return *diagnosed.diagnosis();
}

Problem linearize(MPI_Comm comm, const Problem& problem, const Options& options) {
  if (detail::is_linear(problem)) {
    return problem;
  }
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  const detail::Outcome outcome =
      detail::solve_to_linearize(ranks, problem, detail::resolve(ranks, options), nullptr);
  // The solution meets the surplus conditions only to its tolerance, so their tangents would seem to
  // conflict.
  Problem linear = outcome.prepared.problem;
  for (const int surplus : std::views::reverse(outcome.surplus_conditions)) {
    linear.conditions.erase(linear.conditions.begin() + surplus);
  }
  return linear;
}

}  // namespace lsdae
