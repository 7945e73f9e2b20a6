#include "solve/strategy.hpp"

#include <fmt/core.h>

#include <lsdae/error.hpp>

#include "fit/global_fit.hpp"
#include "march/march.hpp"
#include "parallel/database.hpp"
#include "parallel/petsc.hpp"
#include "solve/nonlinear_start.hpp"
#include "support/option_table.hpp"
#include "system/dump.hpp"

namespace lsdae::detail {
namespace {

/// The global fit gets a second try only where it is cheap: up to so many windows times squared unknowns,
constexpr double cheap_fit = 1e4;
/// and with at most so many intervals for each window that the march took, and for a march of no length.
constexpr std::int64_t intervals_for_window = 4;
constexpr std::int64_t spare_intervals = 128;

/// Why the problem cannot be marched, or nothing.
std::string obstacle_to_marching(const PreparedProblem& prepared, const Analysis& analysis) {
  if (!analysis.diagnosis.objection.empty()) {
    return analysis.diagnosis.objection;
  }
  if (analysis.has_singular_point) {
    return "the equations have a singular point";
  }
  if (!marching_direction(prepared.problem) ||
      condition_count(prepared.problem) != analysis.findings.free_parameters) {
    return "the conditions that are needed do not all stand at one end";
  }
  if (const int lowest = lowest_marching_degree(prepared.index);
      prepared.options.degree.value_or(lowest) < lowest) {
    return fmt::format("at index {} it needs a degree of {} or more", prepared.index, lowest);
  }
  return {};
}

bool is_whole(const Attempt& attempt) { return attempt.solution && attempt.end == Attempt::End::finished; }

/// A march that misses the tolerance is followed by a global fit, which may do better where rounding is the
/// obstacle, and which covers the interval where the march has met its cap.
Attempt march_then_fit(const PreparedProblem& prepared, Budget& budget) {
  Attempt marched = march(prepared, budget);
  const Verdict verdict = judge(marched.estimate, prepared.tolerance);
  const std::int64_t windows = marched.solution ? marched.solution->space->mesh.intervals() : 0;
  const double m = prepared.problem.unknowns;
  if ((is_whole(marched) && verdict.is_met()) || prepared.options.strategy == Strategy::marching ||
      (marched.solution && marched.end == Attempt::End::breakdown) ||
      (static_cast<double>(windows) * m * m > cheap_fit &&
       (is_whole(marched) || !prepared.options.max_intervals))) {
    return marched;
  }
  PreparedProblem again = prepared;
  again.options.max_intervals = budget.most_intervals(intervals_for_window * windows + spare_intervals);
  Attempt fitted = fit_globally(again, budget);
  if (!fitted.solution || fitted.end == Attempt::End::singular) {
    return marched;
  }
  const Verdict second = judge(fitted.estimate, prepared.tolerance);
  if (!second.is_met() && marched.end == Attempt::End::cap) {
    fitted.end = Attempt::End::cap;
  }
  return second.is_met() || !is_whole(marched) ? std::move(fitted) : std::move(marched);
}

}  // namespace

std::string option_of_global_fit(const Options& options) {
  const Options defaults;
  const std::string prefix = petsc_prefix(options);
  for (const auto& [is_given, name] : {
           std::pair{has_mesh(options), options.intervals ? "intervals" : "mesh"},
           {options.basis != defaults.basis, "basis"},
           {options.nodes != defaults.nodes, "nodes"},
           {options.node_count.has_value(), "node_count"},
           {!options.node_points.empty(), "node_points"},
           {options.functional != defaults.functional, "functional"},
           {options.condition_weight != defaults.condition_weight, "condition_weight"},
           {options.kkt_alpha != defaults.kkt_alpha, "kkt_alpha"},
           {wants_dumps(options), "view_*"},
           {has_option(prefix, "mat_type"), "mat_type"},
           {has_options_under(prefix + "ksp_"), "ksp_*"},
           {has_options_under(prefix + "pc_"), "pc_*"},
       }) {
    if (is_given) {
      return fmt::format("-{}{}", prefix, name);
    }
  }
  return {};
}

bool may_march(const Problem& problem, const Options& options) {
  return options.strategy != Strategy::global && marching_direction(problem) &&
         option_of_global_fit(options).empty();
}

Attempt run_strategy(const PreparedProblem& prepared, const std::optional<Analysis>& analysis, Budget& budget,
                     const FirstWindow& first) {
  const Options& options = prepared.options;
  if (options.strategy == Strategy::global) {
    return fit_globally(prepared, budget);
  }
  const auto decline = [&](const std::string& reason) {
    if (options.strategy == Strategy::marching) {
      throw InvalidInput(fmt::format("-{}strategy is marching, but {}", petsc_prefix(options), reason));
    }
    return fit_globally(prepared, budget);
  };
  if (const std::string option = option_of_global_fit(options); !option.empty()) {
    return decline(option + " belongs to the global fit; give only one");
  }
  if (analysis) {
    const std::string obstacle = obstacle_to_marching(prepared, *analysis);
    if (!obstacle.empty()) {
      return decline(obstacle);
    }
    if (is_linear(prepared.problem)) {
      return march_then_fit(prepared, budget);
    }
    if (!first.curve && options.strategy == Strategy::marching) {
      throw Failure(
          "the nonlinear iteration found no solution on the first window; give a better guess, under "
          "[guess], or allow the global fit");
    }
    return first.curve ? march(prepared, budget, first) : fit_globally(prepared, budget);
  }
  if (!marching_direction(prepared.problem)) {
    return decline("the conditions stand at both ends");
  }
  // The caller wants no refusal, but a march must know the index and the conditions that it needs.
  Analysis own;
  prepared.comm.together([&] { own = analyse(prepared.problem, prepared.scaling); });
  PreparedProblem diagnosed = prepared;
  diagnosed.index = own.diagnosis.index.value_or(prepared.index);
  const std::string obstacle = obstacle_to_marching(diagnosed, own);
  return obstacle.empty() ? march_then_fit(diagnosed, budget) : decline(obstacle);
}

}  // namespace lsdae::detail
