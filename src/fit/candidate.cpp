#include "fit/candidate.hpp"

#include "problem/validate.hpp"
#include "space/nested_errors.hpp"

namespace lsdae::detail {

double excess_of(const Task& task, const std::vector<double>& errors, const std::vector<double>& sizes) {
  double excess = 0;
  for (const int u : shown_of(task.problem)) {
    excess = std::max(excess, quotient(errors[u], task.atol() + task.rtol() * sizes[u]));
  }
  return excess;
}

void improve(const Task& task, const Layout& layout, const Round& round, std::optional<Candidate>& best) {
  // Under a loose absolute tolerance, a solution that lacks a mode could otherwise pass.
  const double excess = std::max(excess_of(task, round.estimate, round.sizes), round.weak ? 2.0 : 0.0);
  if (best && excess >= best->excess) {
    return;
  }
  if (best && excess > 1 && round.is_near_floor && !round.weak) {
    std::vector<double> bound = nested_distances(best->solution, round.solution());
    // The old solution is then within the new estimate too, and has less noise.
    if (excess_of(task, bound, round.sizes) < excess / 2) {
      std::ranges::transform(bound, round.estimate, bound.begin(), std::plus());
      if (const double sharpened = excess_of(task, bound, round.sizes); sharpened < best->excess) {
        best->estimate = bound;
        best->sizes = round.sizes;
        best->excess = sharpened;
      }
      return;
    }
  }
  task.comm.together([&] { best = {layout, round.solution(), round.estimate, round.sizes, excess}; });
}

}  // namespace lsdae::detail
