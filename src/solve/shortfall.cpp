#include "solve/shortfall.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "diagnosis/wording.hpp"
#include "problem/equations.hpp"
#include "solve/constants.hpp"
#include "solve/mismatch.hpp"
#include "space/table.hpp"

namespace lsdae::detail {
namespace {

std::string cap_text(const Options& options) {
  return fmt::format(
      "the work reached its cap on the rounds, the intervals or the memory; see -{0}lsdae_max_intervals and "
      "-{0}lsdae_max_rounds",
      options.prefix);
}

std::string early_end_text(const PreparedProblem& prepared, const Attempt& attempt) {
  const Mesh& mesh = attempt.solution->space->mesh;
  const bool is_forward = mesh.end() < prepared.problem.end;
  return fmt::format("the solution could be followed only {} t = {:.10g}: {}",
                     is_forward ? "up to" : "back to", is_forward ? mesh.end() : mesh.start(),
                     attempt.end == Attempt::End::cap ? cap_text(prepared.options) : attempt.obstacle);
}

/// The least power of ten that, as atol, would let every unknown pass. None unless all that fail are tiny.
std::optional<double> sufficient_atol(const PreparedProblem& prepared, const ErrorEstimate& estimate,
                                      bool is_rounding) {
  const int m = prepared.problem.unknowns;
  // What atol = 1 amounts to in each unknown.
  const std::vector<double> units = absolute_tolerances(prepared.problem, 1, prepared.scaling.time);
  double largest = 0;
  double largest_failing = 0;
  double atol = 0;
  for (int u = 0; u < m; ++u) {
    largest = std::max(largest, prepared.tolerance.is_shown[u] ? estimate.sizes[u] : 0);
    if (estimate.error(u) > prepared.tolerance.allowed(u, estimate.sizes[u])) {
      largest_failing = std::max(largest_failing, estimate.sizes[u] / units[u]);
      atol = std::max(atol, estimate.error(u) / units[u]);
    }
  }
  // If all unknowns are noise, none is large, and an absolute tolerance is the only one that means anything.
  const bool are_tiny =
      std::max(largest_failing, atol) <= solving::tiny_share * largest ||
      (is_rounding && largest <= solving::refusal_margin * atol && atol * solving::tiny_share <= largest);
  return are_tiny && std::isnormal(atol) && atol < HUGE_VAL
             ? std::optional(std::pow(10, std::ceil(std::log10(solving::refusal_margin * atol))))
             : std::nullopt;
}

std::string rounding_text(const PreparedProblem& prepared, const SolutionData& solution) {
  const std::string amplified = prepared.index > 1 ? " and a DAE of higher index amplifies them" : "";
  std::string advice = "ask for less";
  if (!equations_of(prepared.problem)->has_extended_data()) {
    advice =
        "callbacks in double set that floor, so give them in extended precision, use a problem file, or ask "
        "for less";
  } else if (prepared.options.precision == Precision::plain) {
    advice = fmt::format("allow -{}lsdae_precision extended, or ask for less", prepared.options.prefix);
  } else if (solution.summary.precision == Precision::extended) {
    advice = "the residual is in extended precision already, so ask for less";
  }
  return fmt::format("refining no longer helps, since rounding errors dominate{}; {}", amplified, advice);
}

std::string obstacle_text(const PreparedProblem& prepared, const Attempt& attempt, Shortfall shortfall) {
  if (attempt.end == Attempt::End::cap) {
    return cap_text(prepared.options);
  }
  if (attempt.stuck_at) {
    const std::string time = time_text(prepared.problem, *attempt.stuck_at);
    return fmt::format(
        "near t = {} the solution or a derivative jumps, is unbounded, or changes faster than any mesh can "
        "resolve{}",
        time,
        time == "0" ? ""
                    : "; if it is a layer, shift the time so that it lies at 0, where doubles are densest");
  }
  switch (shortfall) {
    case Shortfall::unresolved_mode:
      return "the conditions hold a mode of the DAE too weakly, so the data's last digits decide the "
             "solution; "
             "if it grows, state its condition at the other end, or shorten the interval";
    case Shortfall::rounding:
      return rounding_text(prepared, *attempt.solution);
    default:
      return "refining no longer helps: the solution is not smooth, or the data are noisier than rounding "
             "explains; ask for less";
  }
}

std::string distance_text(const PreparedProblem& prepared, const Attempt& attempt, const Verdict& verdict) {
  const ErrorEstimate& estimate = attempt.estimate;
  const int u = verdict.unknown;
  if (verdict.shortfall == Shortfall::residual) {
    return fmt::format("at some time an equation or a condition is off by {:.1e} of its terms",
                       estimate.residual);
  }
  if (verdict.shortfall == Shortfall::unresolved_mode || !std::isfinite(estimate.error(u))) {
    return "no digit of the solution is known to be right";
  }
  return fmt::format("the estimated error of {} is {:.1e}, or {:.1e} of its size, where {:.1e} is allowed",
                     attempt.solution->names[u], estimate.error(u),
                     quotient(estimate.error(u), estimate.sizes[u]),
                     prepared.tolerance.allowed(u, estimate.sizes[u]));
}

}  // namespace

std::string shortfall_text(const PreparedProblem& prepared, const Attempt& attempt) {
  if (!is_whole(prepared.problem, attempt)) {
    return early_end_text(prepared, attempt);
  }
  const Verdict verdict = judge(attempt.estimate, prepared.tolerance);
  if (verdict.is_met()) {
    return {};
  }
  const std::optional<double> atol =
      verdict.shortfall == Shortfall::unresolved_mode
          ? std::nullopt
          : sufficient_atol(prepared, attempt.estimate, verdict.shortfall == Shortfall::rounding);
  return fmt::format(
      "the tolerance was not met: {}; {}", distance_text(prepared, attempt, verdict),
      atol ? fmt::format("it is too small for a relative tolerance, but -{}lsdae_atol {:.0e} would do",
                         prepared.options.prefix, *atol)
           : obstacle_text(prepared, attempt, verdict.shortfall));
}

}  // namespace lsdae::detail
