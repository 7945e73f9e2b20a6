#include "stages/stage_march.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "estimate/constants.hpp"
#include "march/constants.hpp"
#include "march/window_array.hpp"
#include "parallel/memory.hpp"
#include "problem/validate.hpp"
#include "scaling/couplings.hpp"
#include "stages/constants.hpp"
#include "stages/host_dae.hpp"
#include "stages/stage_pass.hpp"

namespace lsdae::detail {
namespace {

using End = StagePassResult::End;

/// Gives each group that is zero to rounding the size that its equations imply.
void measure_zero_groups(const StageMarcher& marcher, ErrorEstimate& estimate) {
  const std::vector<int>& groups = marcher.window.dae.groups.of_unknown;
  const auto is_noise = [&](int g) {
    return estimate.rounding[g] > 0 && estimate.sizes[g] <= estimate::indistinct * estimate.rounding[g];
  };
  if (marcher.problem.host_dae || !marcher.window.dae.is_linear || std::ranges::none_of(groups, is_noise)) {
    return;
  }
  marcher.window.comm.together([&] {
    ErrorEstimate single;
    for (const int g : groups) {
      single.sizes.push_back(estimate.sizes[g]);
      single.truncation.push_back(estimate.truncation[g]);
      single.rounding.push_back(estimate.rounding[g]);
    }
    measure_zeros_by_implied_sizes(
        single, couplings_of(marcher.problem, marcher.problem.end - marcher.problem.start));
    for (std::size_t u = 0; u < groups.size(); ++u) {
      raise_to(estimate.sizes[groups[u]], single.sizes[u]);
    }
  });
}

/// From a march that has missed the tolerance. None if nothing is left to try.
std::optional<StagePass> next_pass(StagePass pass, const StagePassResult& result, const Verdict& verdict,
                                   int degree) {
  const bool is_whole = result.end == End::finished;
  double cut = 1;
  if (!pass.is_pilot) {
    if (!is_whole || verdict.shortfall == Shortfall::rounding ||
        verdict.shortfall == Shortfall::unresolved_mode) {
      return std::nullopt;
    }
    // Part of the error may have come from expecting too much of an unknown.
    const double explained =
        std::max(1.0, ratio_of(pass.expected_sizes[verdict.unknown], result.estimate.sizes[verdict.unknown]));
    cut = std::clamp(marching::aimed_error * explained / verdict.error_ratio, marching::deepest_cut, 0.5);
  } else if (result.end == End::singular) {
    return std::nullopt;
  }
  if (is_whole) {
    pass.expected_sizes = result.estimate.sizes;
    const double factor =
        std::pow(pass.is_pilot ? stages::pilot_aim / result.worst_window : cut, 1.0 / degree);
    pass.first_step = result.first_step * std::clamp(factor, stages::boldest_cut, 1.0);
  }
  pass.share *= cut;
  // At the ends of the windows, the order is 2 N - 1.
  pass.growth_share *= pass.is_pilot ? 1 : std::min(0.5, std::pow(cut, 1.0 / (2 * degree - 1)));
  pass.is_pilot = false;
  return pass;
}

/// Such as "x", or "T[...]" for an array.
std::string group_name(const StageMarcher& marcher, int group) {
  const std::vector<int>& groups = marcher.window.dae.groups.of_unknown;
  std::string name = names_of(marcher.problem)[std::ranges::find(groups, group) - groups.begin()];
  if (std::ranges::count(groups, group) == 1) {
    return name;
  }
  return marcher.problem.host_dae
             ? fmt::format("component {}", group)
             : fmt::format("{}[...{}", name.substr(0, name.find('[')), name.substr(name.rfind(']')));
}

std::string objection_of(const StageMarcher& marcher, const StagePassResult& result) {
  // The Jacobian of other equations may be singular at one point alone.
  if (result.end == End::singular && marcher.window.dae.has_constant_coefficients) {
    return "the DAE is not regular: z A + B is singular for every z tried, so there is no solution or there "
           "are "
           "many; look for an unknown that no equation fixes, or for equations that depend on each other";
  }
  if (result.end != End::jump || !marcher.window.dae.is_linear) {
    return {};
  }
  return fmt::format(
      "{}: at t = {:.10g} the equations demand a jump of {:.1e} in {}, which is differentiated; {}",
      result.time == marcher.problem.start ? "the initial values are not consistent"
                                           : "the solution holds an impulse",
      result.time, result.jump, group_name(marcher, result.jumping_group),
      result.time == marcher.problem.start
          ? "give values that meet the constraints, or let the inputs start smoothly"
          : "smooth the jump or kink of the data");
}

std::string shortfall_of(const StageMarcher& marcher, const StagePassResult& result, const Options& options) {
  const std::string cap = fmt::format(
      "the work reached its cap on the rounds, the intervals or the memory; see -{0}lsdae_max_intervals and "
      "-{0}lsdae_max_rounds",
      options.prefix);
  if (result.end != End::finished) {
    return fmt::format("the solution ends at t = {:.10g}, inside the interval: {}", result.time,
                       result.end == End::cap ? cap
                       : result.end == End::jump
                           ? "the equations demand a jump of differentiated unknowns there"
                           : "it blows up there, or the stage solves fail at every step");
  }
  const Verdict verdict = judge(result.estimate, marcher.tolerance);
  if (verdict.is_met()) {
    return {};
  }
  if (verdict.shortfall == Shortfall::unresolved_mode) {
    return fmt::format("the tolerance was not met, and no digit is known: {}",
                       marcher.guard.has_failed() ? "the search for growing modes broke down"
                                                  : "a mode grows too fast for the windows to follow");
  }
  const int g = verdict.unknown;
  const double error = result.estimate.error(g);
  const double size = result.estimate.sizes[g];
  return fmt::format(
      "the tolerance was not met: the estimated error of {} is {:.1e}, or {:.1e} of its size, where {:.1e} "
      "is "
      "allowed; {}",
      group_name(marcher, g), error, ratio_of(error, size), marcher.tolerance.allowed(g, size),
      verdict.shortfall == Shortfall::rounding
          ? "rounding errors dominate, and stage solves work in double; ask for less"
          : "shorter steps gained too little before the rounds ended; ask for less, or give an atol");
}

Summary summary_of(const StageMarcher& marcher, const StagePassResult& result, double seconds) {
  const StageSolver& solver = marcher.window.solver;
  const double factor_seconds = marcher.window.comm.max(solver.factor_seconds());
  Summary summary{
      .residual = std::sqrt(result.squared_residual),
      .ksp = solver.summary(),
      .seconds = {.factor = factor_seconds, .solve = marcher.window.comm.max(seconds) - factor_seconds},
      .strategy = Strategy::marching};
  const bool has_converged = result.worst_window <= 1;
  summary.stage_solves = {solver.factorizations(),
                          result.estimate.modes_resolved ? marcher.guard.method() : "failed", "factorization",
                          has_converged ? "residual" : "failed"};
  for (const int u : shown_of(marcher.problem)) {
    const int g = marcher.window.dae.groups.of_unknown[u];
    summary.estimate.push_back(result.estimate.error(g));
    summary.sizes.push_back(result.estimate.sizes[g]);
  }
  return summary;
}

std::int64_t window_cap(const StageMarcher& marcher, const StagePass& pass, const Budget& budget,
                        const Record& record) {
  const double planned = 1 / stages::longest_share + marcher.timetable.pieces();
  const double cap = pass.is_pilot && !marcher.window.dae.has_constant_coefficients
                         ? stages::pilot_overrun * planned
                         : static_cast<double>(budget.most_intervals(stages::most_windows));
  // The other half is for the factors and for the caller.
  const double room = available_memory(marcher.window.comm) / 2 / record.window_bytes();
  return std::min(budget.most_intervals(stages::most_windows),
                  static_cast<std::int64_t>(std::min(cap, room)));
}

}  // namespace

StageOutcome solve_by_stages(const Comm& comm, const Problem& problem, const Options& options, Budget& budget,
                             bool keeps_all) {
  const double start = MPI_Wtime();
  const std::unique_ptr<SparseDae> dae =
      problem.host_dae ? dae_of_host(comm, problem) : distribute(comm, problem);
  StageMarcher marcher(comm, problem, *dae, options);
  const int degree = marcher.window.radau.degree;
  require_memory(comm,
                 stages::work_blocks * sizeof(double) * degree * static_cast<double>(dae->start.size()));

  std::optional<StagePassResult> best;
  std::optional<Record> best_record;
  double best_ratio = HUGE_VAL;
  std::optional pass =
      StagePass{.share = marching::first_share, .expected_sizes = std::vector<double>(dae->groups.count)};
  for (int passes = 0; pass && passes <= marching::most_passes && budget.take_round(); ++passes) {
    Record record(marcher.window, problem, keeps_all);
    pass->most_windows = window_cap(marcher, *pass, budget, record);
    StagePassResult result = march_by_stages(marcher, *pass, budget, record);
    if (const std::string objection = objection_of(marcher, result); !objection.empty()) {
      return {.objection = objection};
    }
    measure_zero_groups(marcher, result.estimate);
    // The estimate is that of small errors, so it says nothing of a pilot with large ones.
    if (pass->is_pilot && result.worst_window > 1 / pass->share) {
      std::ranges::fill(result.estimate.truncation, HUGE_VAL);
    } else {
      result.worst_window = pass->is_pilot ? std::min(result.worst_window, 1.0) : result.worst_window;
    }
    const Verdict verdict = judge(result.estimate, marcher.tolerance);
    budget.monitor(
        fmt::format("round {:3}: {:6} windows, degree {:2}, {} factorizations so far, error {:.1e} times "
                    "the tolerance{}",
                    budget.rounds(), record.windows(), degree, marcher.window.solver.factorizations(),
                    verdict.error_ratio, result.end == End::finished ? "" : ", ended early"));
    const bool is_met = verdict.is_met() && result.end == End::finished;
    const bool has_gained = passes < 2 || verdict.error_ratio < best_ratio / 2;
    pass = !is_met && has_gained ? next_pass(*pass, result, verdict, degree) : std::nullopt;
    if (passes < 2 || is_met || (result.end == End::finished && verdict.error_ratio <= best_ratio)) {
      best = std::move(result);
      best_record.emplace(std::move(record));
      best_ratio = verdict.error_ratio;
    }
  }
  if (!best) {
    return {.shortfall = "no round was left for the stage solves"};
  }
  StageOutcome outcome{.shortfall = shortfall_of(marcher, *best, options)};
  if (best_record->windows() > 0) {
    outcome.solution = best_record->to_solution(best->time);
    Summary& summary = outcome.solution->summary = summary_of(marcher, *best, MPI_Wtime() - start);
    summary.accuracy = outcome.shortfall.empty() ? Accuracy::met : Accuracy::not_met;
    summary.rounds = budget.rounds();
  }
  return outcome;
}

}  // namespace lsdae::detail
