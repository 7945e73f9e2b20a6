#include <lsdae/solve.hpp>

#include "fit/global_fit.hpp"
#include "linear/fitted.hpp"
#include "parallel/database.hpp"
#include "problem/file_facts.hpp"
#include "solve/shortfall.hpp"
#include "solve/well_posed.hpp"
#include "support/option_table.hpp"

namespace lsdae {
namespace detail {
namespace {

void refuse_if_ill_posed(const DiagnosedProblem& diagnosed) {
  if (diagnosed.is_refused()) {
    throw Refusal(*diagnosed.diagnosis());
  }
}

void record_estimate(const ErrorEstimate& estimate, SolutionData& solution) {
  for (const int u : solution.shown) {
    solution.summary.estimate.push_back(estimate.error(u));
    solution.summary.sizes.push_back(estimate.sizes[u]);
  }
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

SolutionData solve_on_given_mesh(const Comm& comm, const Problem& problem, const Options& options) {
  const std::shared_ptr<const Space> space = make_space(comm, problem, options);
  DiagnosedProblem diagnosed(comm, problem, options);
  diagnosed.complete();
  refuse_if_ill_posed(diagnosed);
  SolutionData solution = solve_as_given(space, problem, options);
  solution.summary.diagnosis = diagnosed.diagnosis();
  if (options.estimate) {
    Budget budget(comm, options);
    record_estimate(estimate_error(diagnosed.prepared(), solution, budget), solution);
  }
  return solution;
}

/// Sets `failure` if the tolerance was not met.
SolutionData solve_adaptively(const Comm& comm, const Problem& problem, const Options& options,
                              std::string& failure) {
  DiagnosedProblem diagnosed(comm, problem, options);
  refuse_if_ill_posed(diagnosed);
  Budget budget(comm, options);
  Attempt attempt = diagnosed.solve(budget);
  refuse_if_ill_posed(diagnosed);
  if (!attempt.solution) {
    throw Failure(
        "the solution is not finite on any mesh tried: it overflows, or the problem has no unique solution");
  }
  const PreparedProblem prepared = diagnosed.prepared();
  comm.together([&] { failure = shortfall_text(prepared, attempt); });
  SolutionData solution = std::move(*attempt.solution);
  record_estimate(attempt.estimate, solution);
  Summary& summary = solution.summary;
  summary.accuracy = failure.empty() ? Accuracy::met : Accuracy::not_met;
  summary.diagnosis = diagnosed.diagnosis();
  summary.rounds = budget.rounds();
  return solution;
}

}  // namespace
}  // namespace detail

Solution solve(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  const double start = MPI_Wtime();
  const Options resolved = detail::resolve(ranks, options);
  const bool as_given = detail::has_mesh(resolved) && !resolved.rtol && !resolved.atol;
  std::string failure;
  detail::SolutionData data = as_given ? detail::solve_on_given_mesh(ranks, problem, resolved)
                                       : detail::solve_adaptively(ranks, problem, resolved, failure);
  data.variable = detail::variable_of(problem);
  data.summary.seconds.total = ranks.max(MPI_Wtime() - start);
  Solution solution = detail::finish(std::move(data), resolved);
  if (!failure.empty()) {
    throw ToleranceNotMet(failure, solution);
  }
  return solution;
}

Diagnosis check(MPI_Comm comm, const Problem& problem, const Options& options) {
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  Options resolved = detail::resolve(ranks, options);
  resolved.check = true;
  detail::DiagnosedProblem diagnosed(ranks, problem, resolved);
  diagnosed.complete();
  return *diagnosed.diagnosis();
}

}  // namespace lsdae
