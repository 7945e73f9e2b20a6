#include "fit/adapt.hpp"

#include <fmt/core.h>

#include <lsdae/error.hpp>

#include "parallel/memory.hpp"
#include "support/random.hpp"

#include "fit/defect.hpp"
#include "fit/refine.hpp"

namespace lsdae::detail {
namespace {

/// All rounds together may have this many times the intervals of the largest.
constexpr int work_in_meshes = 8;

void report(const Task& task, const Layout& layout, const Round& round, int number) {
  const double growth = layout.growth();
  const std::string line =
      fmt::format("round {:3}: {:6} intervals, degree {:2}, ", number, layout.mesh.intervals(),
                  round.solution().space->degree) +
      (round.is_finite ? fmt::format("relative error {:.1e}, from noise {:.1e}", round.relative_estimate(),
                                     round.rounding)
                       : "singular") +
      (growth > 0 ? fmt::format(", weighted for a growth of {:.0e}", std::exp(growth)) : "") +
      (round.stagnates ? ", unresolved" : "") + (round.weak ? ", weak mode" : "");
  task.budget.monitor(line);
}

/// The user's data may leave a mode unexcited that the fit could not follow, and a change in their last digit
/// would excite it. Generic data then leave a residual.
bool holds_all_modes(const Task& task, const Layout& layout, SystemData& system) {
  const Problem generic = with_generic_data(task.problem, layout.units);
  system.discretization.set_data(generic);
  const KktInput result = system.solver.solve_roughly({.residual = system.discretization.rhs()});
  const std::size_t rows = system.discretization.matrix().pattern().rows();
  double density = 0;
  for (std::int64_t j = 0; j < layout.mesh.local_intervals(); ++j) {
    const std::span<const double> block = result.residual.subspan(j * rows, rows);
    density = Table::larger(density, dot(block, block) / layout.mesh.step(j));
  }
  const std::span<const double> conditions = result.residual.subspan(layout.mesh.local_intervals() * rows);
  density = Table::larger(density, dot(conditions, conditions) / task.length());
  return task.options.kkt_alpha * std::sqrt(task.comm.max(density)) < 1e-4 * layout.row_size();
}

class Rounds {
 public:
  Rounds(const Task& task, Layout first)
      : task_(task),
        layout_(std::move(first)),
        refiner_(task),
        most_intervals_(
            std::max(task.most_intervals(), task.options.max_intervals ? 0 : 4 * layout_.mesh.intervals())) {}

  Adapted run() {
    while (step()) {
    }
    return std::move(result_);
  }

 private:
  /// False after the last round.
  bool step() {
    std::optional<Round> round = task_.budget.take_round() ? try_round() : std::nullopt;
    if (!round) {
      return end(Ending::cap);
    }
    result_.seconds += round->seconds;
    work_ += layout_.mesh.intervals();
    ++result_.rounds;
    if (!round->is_finite) {
      report(task_, layout_, *round, task_.budget.rounds());
      // One coarse mesh can be singular by chance.
      return ++breakdowns_ > 2
                 ? end(Ending::breakdown)
                 : go_on(bisect(layout_, std::vector<bool>(layout_.mesh.local_intervals(), true)));
    }
    std::vector<bool> missed;
    if (!result_.best || excess_of(task_, round->estimate, round->sizes) < result_.best->excess) {
      missed = check_between_nodes(task_, layout_, *round);
      improve(task_, layout_, *round, result_.best);
    }
    report(task_, layout_, *round, task_.budget.rounds());
    result_.saw_growth = result_.saw_growth || (round->weak && round->weak->envelope);
    const bool met = result_.best->excess <= 1;
    std::optional<Layout> next = met ? std::nullopt : refiner_.next(layout_, *round, missed);
    if (!next || has_stalled(*round)) {
      result_.holds_all_modes =
          task_.problem.conditions.empty() || holds_all_modes(task_, layout_, *round->system);
      const bool free = round->weak && (round->weak->is_free || round->stagnates);
      return end(met ? Ending::met : free ? Ending::free_mode : Ending::rounding);
    }
    return go_on(std::move(*next));
  }

  /// None if the round does not fit the memory, and an earlier one did.
  std::optional<Round> try_round() {
    try {
      return run_round(task_, layout_);
    } catch (const TooLarge&) {
      if (!result_.best) {
        throw;
      }
      return std::nullopt;
    }
  }

  /// Data that are noisier than rounding explains look rough on every mesh.
  bool has_stalled(const Round& round) {
    const Candidate& best = *result_.best;
    const double best_relative = best.excess * task_.rtol();
    return !round.stagnates && best_relative < 1e-6 &&
           layout_.mesh.intervals() > 16 * best.layout.mesh.intervals() + 64;
  }

  bool go_on(Layout next) {
    const std::int64_t intervals = next.mesh.intervals();
    if (result_.rounds >= task_.options.max_rounds || intervals > most_intervals_ ||
        work_ + intervals > work_in_meshes * std::max<std::int64_t>(most_intervals_, 4096)) {
      return end(result_.best ? Ending::cap : Ending::breakdown);
    }
    layout_ = std::move(next);
    return true;
  }

  bool end(Ending ending) {
    result_.ending = ending;
    return false;
  }

  const Task& task_;
  Layout layout_;
  Refiner refiner_;
  std::int64_t most_intervals_;
  std::int64_t work_ = 0;
  int breakdowns_ = 0;
  Adapted result_;
};

}  // namespace

Adapted adapt(const Task& task, Layout layout) { return Rounds(task, std::move(layout)).run(); }

Problem with_generic_data(Problem problem, const Units& units) {
  const RandomField random(2);
  std::uint64_t drawn = 0;
  const auto generic = [&] {
    const double value = random(drawn++);
    return std::copysign(0.5, value) + value / 2;
  };
  std::vector<double> forcing = units.equations;
  for (double& value : forcing) {
    value *= generic();
  }
  problem.forcing = MatrixFunction::constant(std::move(forcing));
  for (Condition& condition : problem.conditions) {
    condition.value = generic() * terms_of(condition, units, 1, 1);
  }
  return problem;
}

}  // namespace lsdae::detail
