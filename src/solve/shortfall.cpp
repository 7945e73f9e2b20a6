#include "solve/shortfall.hpp"

#include <fmt/core.h>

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
  const double time = mesh.end() < prepared.problem.end ? mesh.end() : mesh.start();
  return fmt::format("the solution ends at t = {:.10g}, inside the interval: {}", time,
                     attempt.end == Attempt::End::cap
                         ? cap_text(prepared.options)
                         : "it blows up or overflows there, or cannot be continued; shorten the interval");
}

std::string obstacle_text(const PreparedProblem& prepared, const Attempt& attempt, const Verdict& verdict) {
  if (attempt.end == Attempt::End::cap) {
    return cap_text(prepared.options);
  }
  if (verdict.shortfall == Shortfall::unresolved_mode) {
    return "the conditions hold a mode of the DAE too weakly, so the data's last digits decide the solution; "
           "if it grows, state its condition at the other end, or shorten the interval";
  }
  return fmt::format("refining no longer helps, since rounding errors dominate{}; ask for less",
                     prepared.index > 1 ? " and a DAE of higher index amplifies them" : "");
}

}  // namespace

std::string shortfall_text(const PreparedProblem& prepared, const Attempt& attempt) {
  const Mesh& mesh = attempt.solution->space->mesh;
  if (mesh.start() > prepared.problem.start || mesh.end() < prepared.problem.end) {
    return early_end_text(prepared, attempt);
  }
  const Verdict verdict = judge(attempt.estimate, prepared.tolerance);
  if (verdict.is_met()) {
    return {};
  }
  const int u = verdict.unknown;
  const double error = attempt.estimate.error(u);
  const double size = attempt.estimate.sizes[u];
  return fmt::format(
      "the tolerance was not met: the estimated error of {} is {:.1e}, or {:.1e} of its size, where {:.1e} "
      "is allowed; {}",
      attempt.solution->names[u], error, quotient(error, size), prepared.tolerance.allowed(u, size),
      obstacle_text(prepared, attempt, verdict));
}

}  // namespace lsdae::detail
