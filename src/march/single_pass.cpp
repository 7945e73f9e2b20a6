#include "march/single_pass.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "march/stepper.hpp"
#include "parallel/memory.hpp"
#include "parallel/petsc.hpp"

namespace lsdae::detail {
namespace {

using Status = MarchPosition::Status;

class Turns {
 public:
  Turns(const Pass& pass, const Budget& budget, Stepper& stepper)
      : pass_(pass),
        comm_(pass.prepared->comm),
        budget_(budget),
        stepper_(stepper),
        turn_length_(std::max(1, marching::turn_length / pass.problem().unknowns)) {}

  void march(MarchState& state) {
    for (std::int64_t turn = 1; state.status == Status::marching; ++turn) {
      const int leader = static_cast<int>((turn - 1) % comm_.size());
      const std::int64_t end = state.windows + turn_length_;
      const auto goes_on = [&] { return state.status == Status::marching && state.windows < end; };
      while (goes_on()) {
        if (is_shared(state)) {
          stepper_.advance(Team(comm_), state);
        } else {
          comm_.together([&] {
            while (comm_.rank() == leader && goes_on() && !is_shared(state)) {
              stepper_.advance(Team(), state);
            }
          });
        }
        // Also after a shared run: processors of different kinds may round the next step differently.
        state.broadcast(comm_, leader);
      }
      if (state.status == Status::marching) {
        report(state);
        cap_by_memory(state);
      }
    }
  }

 private:
  [[nodiscard]] bool is_shared(const MarchState& state) const {
    return comm_.size() > 1 && !state.starts_piece &&
           stepper_.next_run_length(state) >= marching::shortest_shared_run;
  }

  void report(const MarchState& state) const {
    const Problem& problem = pass_.problem();
    const double done = std::abs(state.time - (pass_.is_backward ? problem.end : problem.start));
    budget_.tell(fmt::format("round {:3}: at t = {:g} ({:.0f}%) after {} windows", budget_.rounds(),
                             state.time, 100 * done / pass_.prepared->length(), state.windows));
  }

  /// Asking the system takes longer than a short march, so it waits until the solution is large.
  void cap_by_memory(MarchState& state) {
    // The rest is for the caller.
    constexpr double share = 0.5;
    const double window_bytes = stepper_.trajectory().window_bytes() / comm_.size();
    if (!knows_memory_ && window_bytes * static_cast<double>(state.windows) > marching::large_solution) {
      knows_memory_ = true;
      const double room = share * available_memory(comm_) / window_bytes;
      state.most_windows = std::min(state.most_windows, state.windows + 1 + static_cast<std::int64_t>(room));
    }
  }

  const Pass& pass_;
  const Comm& comm_;
  const Budget& budget_;
  Stepper& stepper_;
  int turn_length_;
  bool knows_memory_ = false;
};

std::string obstacle_text(const Equations& equations, const MarchState& state) {
  switch (state.obstacle) {
    case Obstacle::jump:
      return "a switch there would make a differentiated unknown jump; smooth it over a short time";
    case Obstacle::sliding:
      return fmt::format(
          "it would slide along the switch of {}, since each branch drives it to the other; smooth the "
          "switch, as with tanh(x/1e-6) for sign(x)",
          equations.describe_switch(state.obstacle_switch));
    case Obstacle::chatter:
      return fmt::format("the switch of {} chatters ever faster; smooth it, as with tanh(x/1e-6) for sign(x)",
                         equations.describe_switch(state.obstacle_switch));
    case Obstacle::singular_point:
      return "the equations become singular just after that, so the index changes and the solution may end "
             "or branch; shorten the interval";
    default:
      return equations.is_linear()
                 ? "it overflows there, or changes faster than doubles can resolve; shorten the interval"
                 : "it blows up there, or meets an impasse where the equations cannot be solved further; "
                   "shorten the interval";
  }
}

ErrorEstimate estimate_of(const Pass& pass, const MarchState& state) {
  ErrorEstimate estimate{state.peaks, state.truncation, state.rounding, state.residual, state.modes_resolved};
  std::ranges::transform(estimate.truncation, state.lost, estimate.truncation.begin(), std::plus());
  share_sizes_in_arrays(estimate, pass.problem());
  measure_zeros_by_implied_sizes(estimate, pass.prepared->couplings);
  return estimate;
}

Summary summary_of(const Pass& pass, const MarchState& state, std::array<double, 2> total_and_factor) {
  pass.prepared->comm.max(total_and_factor);
  const auto [total, factor] = total_and_factor;
  constexpr std::int64_t most_iterations = std::numeric_limits<int>::max();
  return {.residual = std::sqrt(state.squared_residual),
          .ksp = Summary::LinearSolve{"richardson", "lsdae_window_qr",
                                      static_cast<int>(std::min(state.corrections, most_iterations)),
                                      state.last_correction},
          .seconds = {.factor = factor, .solve = total - factor, .total = total},
          .simd = std::string(name(select_kernels(pass.prepared->options.kernel).instructions)),
          .strategy = Strategy::marching,
          .precision = state.was_ever_extended ? Precision::extended : Precision::plain};
}

}  // namespace

PassResult march_once(const Pass& pass, const Budget& budget) {
  MarchState state(pass);
  state.most_windows = budget.most_intervals(pass.most_windows);
  std::optional<Stepper> stepper;
  double seconds = 0;
  {
    const Timed timed("LSDAEMarch", seconds);
    pass.prepared->comm.together([&] { stepper.emplace(pass); });
    Turns(pass, budget, *stepper).march(state);
  }
  PassResult result{{.end = state.status == Status::finished ? Attempt::End::finished
                            : state.status == Status::cap    ? Attempt::End::cap
                                                             : Attempt::End::breakdown,
                     .estimate = estimate_of(pass, state)},
                    state.peaks,
                    state.growth,
                    state.windows};
  if (state.status == Status::breakdown) {
    result.attempt.obstacle = obstacle_text(stepper->run().equations(), state);
  }
  if (state.windows > 0) {
    result.attempt.solution = stepper->trajectory().to_solution(state.windows, state.time);
    result.attempt.solution->summary =
        summary_of(pass, state, {seconds, stepper->run().solver().factor_seconds()});
  }
  return result;
}

}  // namespace lsdae::detail
