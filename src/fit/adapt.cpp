#include "fit/adapt.hpp"

#include <fmt/core.h>

#include "estimate/constants.hpp"
#include "fit/constants.hpp"
#include "fit/refine.hpp"
#include "parallel/memory.hpp"
#include "space/nested_errors.hpp"

namespace lsdae::detail {
namespace {

std::string monitor_line(const HpMesh& hp, const std::optional<Round>& round, int number) {
  const double growth = hp.growth();
  std::string line = fmt::format("round {:3}: {:6} intervals, ", number, hp.mesh.intervals());
  if (!round) {
    return line + "no solution";
  }
  line += fmt::format("degree {:2}, relative error {:.1e}, residual {:.1e}", round->solution.space->degree,
                      relative_error(round->estimate), round->estimate.residual);
  line += round->solution.summary.precision == Precision::extended ? ", extended" : "";
  line += growth > 0 ? fmt::format(", weighted for a growth of {:.0e}", std::exp(growth)) : "";
  return line + (round->weak ? ", weak mode" : round->estimate.modes_resolved ? "" : ", modes unproven");
}

/// Where the equations fail on a very short interval. In the last round, that is what has ended the work.
std::optional<double> stuck_time(const Mesh& mesh, const Round& round) {
  double earliest = HUGE_VAL;
  for (std::int64_t j = mesh.local_intervals() - 1; j >= 0; --j) {
    const IntervalError& error = round.intervals[j];
    const bool is_short =
        !can_be_cut(mesh, j) || mesh.step(j) < fit::stuck_length * (mesh.end() - mesh.start());
    if (is_short && error.pointwise > fit::stuck_residual && error.decay > fit::unresolved_decay) {
      earliest = mesh.points()[j];
    }
  }
  earliest = mesh.comm().min(earliest);
  return std::isfinite(earliest) ? std::optional(earliest) : std::nullopt;
}

class Adaptation {
 public:
  Adaptation(const PreparedProblem& prepared, HpMesh hp, Goal goal, Budget& budget)
      : prepared_(prepared), hp_(std::move(hp)), goal_(goal), budget_(budget), refiner_(prepared) {
    const std::int64_t m = prepared.problem.unknowns;
    const std::int64_t grown = fit::cap_in_first_meshes * hp_.mesh.intervals();
    most_intervals_ = budget.most_intervals(
        std::max(grown, std::clamp(fit::affordable_size / (m * m), fit::least_cap, fit::largest_cap)));
    if (goal == Goal::resolved_modes) {
      most_intervals_ = std::min(most_intervals_, grown + fit::generic_intervals);
    }
    work_left_ = fit::work_in_meshes * std::max(most_intervals_, fit::generic_intervals);
  }

  Adapted run(RoundSolver& solver) {
    std::optional<Attempt::End> end = budget_.take_round() ? std::nullopt : std::optional(Attempt::End::cap);
    while (!end) {
      try {
        end = step(solver.round(hp_));
      } catch (const TooLarge&) {
        if (!result_.best) {
          throw;
        }
        end = Attempt::End::cap;
      }
    }
    result_.end = *end;
    return std::move(result_);
  }

 private:
  /// Takes in a round, and moves on to the next hp-mesh unless the work ends.
  std::optional<Attempt::End> step(std::optional<Round> round) {
    budget_.monitor(monitor_line(hp_, round, budget_.rounds()));
    work_left_ -= hp_.mesh.intervals();
    if (!round) {
      const std::vector<Cuts> halved(hp_.mesh.local_intervals(), {1});
      return ++breakdowns_ < fit::most_breakdowns ? move_to(cut(hp_, halved)) : Attempt::End::breakdown;
    }
    result_.seconds += round->solution.summary.seconds;
    result_.stuck_at = stuck_time(hp_.mesh, *round);

    std::optional<Candidate> candidate;
    prepared_.comm.together([&] { candidate = {hp_, round->solution, round->estimate}; });
    const bool is_reached = reaches_goal(*round);
    if (is_reached || !result_.best || supersedes(*candidate, *result_.best, prepared_.tolerance)) {
      result_.best = std::move(candidate);
    }
    std::optional<HpMesh> next = is_reached ? std::nullopt : refiner_.next(hp_, *round, is_fruitless(*round));
    if (next) {
      return move_to(std::move(*next));
    }
    return round->weak && round->weak->is_singular ? Attempt::End::singular : Attempt::End::finished;
  }

  [[nodiscard]] bool reaches_goal(const Round& round) const {
    if (goal_ == Goal::resolved_modes) {
      return round.estimate.modes_resolved;
    }
    return !round.weak && judge_but_for_modes(round.estimate, prepared_.tolerance).is_met();
  }

  /// Data that conflict, or that are noisier than rounding explains, leave a residual on every mesh.
  [[nodiscard]] bool is_fruitless(const Round& round) const {
    if (prepared_.solvability_conditions > 0 && goal_ == Goal::tolerance && !round.weak &&
        round.stagnation > fit::conflicting) {
      return true;
    }
    const Candidate& best = *result_.best;
    if (best.estimate.modes_resolved && round.estimate.residual < fit::noisy_residual &&
        relative_error(round.estimate) > fit::noise_takes_over * relative_error(best.estimate)) {
      return true;
    }
    return round.stagnation <= estimate::stagnating && relative_error(best.estimate) < fit::noisy_data &&
           hp_.mesh.intervals() > fit::fruitless_factor * best.hp.mesh.intervals() + fit::fruitless_intervals;
  }

  std::optional<Attempt::End> move_to(HpMesh next) {
    if (next.mesh.intervals() > std::min(most_intervals_, work_left_) || !budget_.take_round()) {
      return result_.best ? Attempt::End::cap : Attempt::End::breakdown;
    }
    hp_ = std::move(next);
    return std::nullopt;
  }

  const PreparedProblem& prepared_;
  HpMesh hp_;
  Goal goal_;
  Budget& budget_;
  Refiner refiner_;
  std::int64_t most_intervals_ = 0;
  std::int64_t work_left_ = 0;
  int breakdowns_ = 0;
  Adapted result_;
};

}  // namespace

bool supersedes(const Candidate& later, const Candidate& earlier, const Tolerance& tolerance) {
  const auto rank = [&](const ErrorEstimate& estimate) {
    double shown = 0;
    for (int u = 0; u < std::ssize(estimate.sizes); ++u) {
      const double error = tolerance.is_shown[u] ? estimate.truncation[u] + estimate.rounding[u] : 0;
      shown = std::max(shown, quotient(error, tolerance.allowed(u, estimate.sizes[u])));
    }
    return std::tuple(!estimate.modes_resolved, !judge_but_for_modes(estimate, tolerance).is_met(), shown);
  };
  return rank(later.estimate) < rank(earlier.estimate) ||
         contradict(earlier.estimate, later.estimate, nested_distances(earlier.solution, later.solution));
}

Adapted adapt(RoundSolver& solver, HpMesh hp, Goal goal, Budget& budget) {
  return Adaptation(solver.linear(), std::move(hp), goal, budget).run(solver);
}

}  // namespace lsdae::detail
