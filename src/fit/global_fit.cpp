#include "fit/global_fit.hpp"

#include <lsdae/error.hpp>

#include "fit/adapt.hpp"
#include "fit/defect.hpp"
#include "fit/weights.hpp"
#include "linear/view.hpp"
#include "space/nested_errors.hpp"
#include "system/dump.hpp"

namespace lsdae::detail {
namespace {

/// The end of the work towards a tolerance.
struct Confirmed {
  Adapted adapted;
  /// The conditions leave a solution of the homogeneous problem free, to working accuracy.
  bool is_singular = false;
  /// The estimate means nothing, since a mode grows that no mesh within the cap could follow.
  bool is_unconfirmed = false;

  [[nodiscard]] bool is_met() const {
    return adapted.ending == Ending::met && !is_unconfirmed && !is_singular;
  }
};

/// Solves for generic data, to two digits. Those excite every mode, and have no solution if one is free.
Adapted probe(const Task& task, Layout layout) {
  Task generic = task;
  generic.problem = with_generic_data(task.problem, layout.units);
  generic.options = task.reference_options();
  generic.options.rtol = 1e-2;
  generic.options.max_rounds = 80;
  generic.options.max_intervals = std::min(task.most_intervals(), 4096 + 4 * layout.mesh.intervals());
  generic.options.monitor = task.options.monitor;
  generic.options.progress = task.options.progress;
  if (task.options.monitor) {
    print_line(task.comm, "with generic data, to see whether the conditions hold all modes:");
  }
  layout.degree = std::max(layout.degree, 8);

  return adapt(generic, std::move(layout));
}

bool shows_singularity(const Task& task, const Adapted& probed) {
  return is_two_point(task.problem) &&
         (probed.ending == Ending::free_mode || probed.ending == Ending::breakdown);
}

/// From the probe's layout, on which a faint layer or a hidden growth shows.
Adapted adapt_again(const Task& task, const Adapted& probed, const Candidate& first) {
  Layout layout = probed.best->layout;
  layout.degree =
      task.chooses_degree() ? std::min(layout.degree, task.highest_degree()) : first.layout.degree;
  if (task.options.monitor) {
    print_line(task.comm, "with the given data again:");
  }
  return adapt(task, std::move(layout));
}

/// At a higher index, the finer mesh may be the noisier. It can still show that the first estimate was wrong.
bool contradicts(const Candidate& finer, const Candidate& first) {
  const std::vector<double> apart = nested_distances(first.solution, finer.solution);
  return std::ranges::any_of(first.solution.shown,
                             [&](int u) { return apart[u] > first.estimate[u] + finer.estimate[u]; });
}

void add_work(const Adapted& earlier, Adapted& adapted) {
  adapted.rounds += earlier.rounds;
  adapted.seconds += earlier.seconds;
}

}  // namespace

bool is_two_point(const Problem& problem) {
  const auto used = [&](std::vector<double> Condition::* end) {
    return std::ranges::any_of(problem.conditions,
                               [&](const Condition& row) { return largest_magnitude(row.*end) > 0; });
  };
  return used(&Condition::at_start) && used(&Condition::at_end);
}

namespace {

bool is_singular(const Task& task) {
  if (!is_two_point(task.problem)) {
    return false;
  }
  Task plain = task;
  plain.options = task.reference_options();
  return shows_singularity(task, probe(task, first_layout(plain)));
}

Confirmed solve_to_tolerance(const Task& task, bool has_exact_conditions) {
  Confirmed attempt{adapt(task, first_layout(task))};
  Adapted& adapted = attempt.adapted;
  if (!has_exact_conditions || (adapted.holds_all_modes && adapted.ending != Ending::free_mode)) {
    return attempt;
  }
  if (adapted.ending != Ending::met && adapted.ending != Ending::rounding) {
    attempt.is_singular = is_singular(task);
    return attempt;
  }
  const Adapted probed = probe(task, adapted.best->layout);
  add_work(probed, adapted);
  attempt.is_singular = shows_singularity(task, probed);
  if (attempt.is_singular || probed.ending != Ending::met) {
    // A mode that oscillates faster than any mesh can follow does no harm where the data leave it at rest.
    attempt.is_unconfirmed = probed.saw_growth;
    return attempt;
  }
  Adapted again = adapt_again(task, probed, *adapted.best);
  add_work(adapted, again);
  if (again.best &&
      (again.ending == Ending::met || probed.saw_growth || contradicts(*again.best, *adapted.best))) {
    adapted = std::move(again);
  } else {
    attempt.is_unconfirmed = probed.saw_growth;
  }
  return attempt;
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

ErrorEstimate estimate_of(const std::vector<double>& errors, const std::vector<double>& sizes) {
  return {sizes, std::vector<double>(sizes.size()), errors, 0, true};
}

}  // namespace

Attempt fit_globally(const PreparedProblem& prepared, Budget& budget) {
  const Task task(prepared, budget);
  Confirmed result = solve_to_tolerance(task, prepared.has_exact_conditions);
  const Ending ending = result.adapted.ending;
  Attempt attempt{result.is_singular            ? Attempt::End::singular
                  : ending == Ending::cap       ? Attempt::End::cap
                  : ending == Ending::breakdown ? Attempt::End::breakdown
                                                : Attempt::End::finished};
  if (std::optional<Candidate>& best = result.adapted.best) {
    if (task.options.view || wants_dumps(task.options)) {
      show_system(task, *best);
    }
    attempt.estimate = estimate_of(best->estimate, best->sizes);
    attempt.estimate.modes_resolved =
        !result.is_unconfirmed && !result.is_singular && ending != Ending::free_mode;
    for (int u = 0; u < task.problem.unknowns; ++u) {
      attempt.estimate.rounding[u] *= task.tolerance.is_shown[u] ? 1 : 0;
    }
    attempt.solution = std::move(best->solution);
    attempt.solution->summary.seconds = result.adapted.seconds;
  }
  return attempt;
}

bool leaves_mode_free(const PreparedProblem& prepared, Budget& budget) {
  return is_singular(Task(prepared, budget));
}

ErrorEstimate estimate_error(const PreparedProblem& prepared, const SolutionData& solution) {
  Budget budget(prepared.comm, prepared.options);
  Task task(prepared, budget);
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
  return estimate_of(round.estimate, round.sizes);
}

}  // namespace lsdae::detail
