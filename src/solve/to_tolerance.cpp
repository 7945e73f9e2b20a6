#include "solve/to_tolerance.hpp"

namespace lsdae::detail {
namespace {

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

bool is_singular(const Task& task) {
  if (!is_two_point(task.problem)) {
    return false;
  }
  Task plain = task;
  plain.options = task.reference_options();
  return shows_singularity(task, probe(task, first_layout(plain)));
}

Attempt solve_to_tolerance(const Task& task, bool has_exact_conditions) {
  Attempt attempt{adapt(task, first_layout(task))};
  Adapted& adapted = attempt.adapted;
  if (!has_exact_conditions || adapted.holds_all_modes) {
    return attempt;
  }
  if (adapted.ending != Ending::met) {
    attempt.is_singular = is_singular(task);
    return attempt;
  }
  const Adapted probed = probe(task, adapted.best->layout);
  add_work(probed, adapted);
  attempt.is_singular = shows_singularity(task, probed);
  // A mode that decays or oscillates faster than the mesh can follow does no harm where the data leave it
  // unexcited.
  if (attempt.is_singular || !probed.saw_growth) {
    return attempt;
  }
  if (probed.ending != Ending::met) {
    attempt.is_unconfirmed = true;
    return attempt;
  }
  Layout weighted = probed.best->layout;
  weighted.degree =
      task.chooses_degree() ? std::min(weighted.degree, task.highest_degree()) : adapted.best->layout.degree;
  if (task.options.monitor) {
    print_line(task.comm, "with the given data again:");
  }
  Adapted again = adapt(task, std::move(weighted));
  add_work(adapted, again);
  attempt.is_unconfirmed = !again.best;
  if (again.best) {
    adapted = std::move(again);
  }
  return attempt;
}

}  // namespace lsdae::detail
