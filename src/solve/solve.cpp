#include <fmt/core.h>

#include <lsdae/solve.hpp>

#include "fit/defect.hpp"
#include "fit/weights.hpp"
#include "linear/view.hpp"
#include "parallel/database.hpp"
#include "solve/well_posed.hpp"
#include "support/option_table.hpp"
#include "system/dump.hpp"

namespace lsdae {
namespace detail {
namespace {

void refuse_if_ill_posed(const Examined& examined) {
  if (examined.is_refused()) {
    throw Refusal(*examined.diagnosis());
  }
}

void record_estimate(const std::vector<double>& estimate, const std::vector<double>& sizes,
                     SolutionData& solution) {
  for (const int u : solution.shown) {
    solution.summary.estimate.push_back(estimate[u]);
    solution.summary.sizes.push_back(sizes[u]);
  }
}

/// Through a scaled round on the same mesh, which has its own estimate.
void estimate_on_given_mesh(const Examined& examined, SolutionData& solution) {
  Task task = examined.task();
  task.options = task.reference_options();
  Layout layout = plain_layout(task, solution.space->mesh, solution.space->degree);
  Round round = run_round(task, layout);
  if (round.is_finite) {
    layout.units = round.units;
    layout.envelope = round.weak && round.weak->envelope ? *round.weak->envelope : layout.envelope;
    round = run_round(task, layout);
  }
  if (!round.is_finite) {
    throw Failure("the error cannot be estimated, since the discrete problem is singular at a higher degree");
  }
  check_between_nodes(task, layout, round);
  add_distance(round, solution, round.estimate);
  record_estimate(round.estimate, round.sizes, solution);
}

SolutionData solve_on_given_mesh(const Comm& comm, const Problem& problem, const Options& options) {
  const std::shared_ptr<const Space> space = make_space(comm, problem, options);
  Examined examined(comm, problem, options);
  examined.complete();
  refuse_if_ill_posed(examined);
  SolutionData solution = SystemData(Discretization(space, problem, options), problem, options).solve();
  solution.summary.diagnosis = examined.diagnosis();
  if (options.estimate) {
    estimate_on_given_mesh(examined, solution);
  }
  return solution;
}

std::string obstacle(const Task& task, const Attempt& attempt) {
  if (attempt.is_unconfirmed || attempt.adapted.ending == Ending::free_mode) {
    return "the conditions hold a mode of the DAE too weakly, so the data's last digits decide the solution; "
           "if it "
           "grows, state its condition at the other end, or shorten the interval";
  }
  if (attempt.adapted.ending == Ending::cap) {
    return fmt::format(
        "the work reached its cap of {} rounds, {} intervals or the memory; see -{}lsdae_max_intervals and "
        "-{}lsdae_max_rounds",
        task.options.max_rounds, task.most_intervals(), task.options.prefix, task.options.prefix);
  }
  return fmt::format("refining no longer helps, since rounding errors dominate{}; ask for less",
                     task.index > 1 ? " and a DAE of higher index amplifies them" : "");
}

std::string shortfall(const Task& task, const Attempt& attempt, const SolutionData& solution) {
  const Summary& summary = solution.summary;
  const auto allowed = [&](std::size_t i) { return task.atol() + task.rtol() * summary.sizes[i]; };
  std::size_t worst = 0;
  for (std::size_t i = 1; i < summary.estimate.size(); ++i) {
    worst = quotient(summary.estimate[i], allowed(i)) > quotient(summary.estimate[worst], allowed(worst))
                ? i
                : worst;
  }
  return fmt::format(
      "the tolerance was not met: the estimated error of {} is {:.1e}, or {:.1e} of its size, where {:.1e} "
      "is allowed; {}",
      solution.names[solution.shown[worst]], summary.estimate[worst],
      quotient(summary.estimate[worst], summary.sizes[worst]), allowed(worst), obstacle(task, attempt));
}

/// The rounds keep no system, so the best one is set up again for the viewers.
void show_system(const Task& task, const Candidate& best) {
  const auto system = discretize(task, best.layout, row_weights(task, best.layout), task.options,
                                 best.solution.space->degree);
  dump_from_options(system->discretization, task.options);
  if (task.options.view) {
    system->solver.solve_roughly({});
    view(system->discretization, system->solver, task.options);
  }
}

/// Sets `failure` if the tolerance was not met.
SolutionData solve_adaptively(const Comm& comm, const Problem& problem, const Options& options,
                              std::string& failure) {
  Examined examined(comm, problem, options);
  refuse_if_ill_posed(examined);
  Attempt attempt = examined.solve();
  refuse_if_ill_posed(examined);
  if (!attempt.adapted.best) {
    throw Failure(
        "the solution is not finite on any mesh tried: it overflows, or the problem has no unique solution");
  }
  Candidate& best = *attempt.adapted.best;
  if (options.view || wants_dumps(options)) {
    show_system(examined.task(), best);
  }
  if (attempt.is_unconfirmed) {
    // Nothing is known of the error but that it may be as large as the solution.
    std::ranges::transform(best.estimate, best.sizes, best.estimate.begin(), Table::larger);
  }
  SolutionData solution = std::move(best.solution);
  record_estimate(best.estimate, best.sizes, solution);
  Summary& summary = solution.summary;
  summary.accuracy = attempt.is_met() ? Accuracy::met : Accuracy::not_met;
  summary.diagnosis = examined.diagnosis();
  summary.rounds = attempt.adapted.rounds;
  summary.seconds = attempt.adapted.seconds;
  failure = attempt.is_met() ? "" : shortfall(examined.task(), attempt, solution);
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
  detail::Examined examined(ranks, problem, resolved);
  examined.complete();
  return *examined.diagnosis();
}

}  // namespace lsdae
