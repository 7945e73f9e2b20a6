#include "march/march.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "estimate/constants.hpp"
#include "march/constants.hpp"
#include "march/pages.hpp"
#include "march/single_pass.hpp"
#include "parallel/database.hpp"
#include "parallel/petsc.hpp"
#include "problem/equations.hpp"

namespace lsdae::detail {
namespace {

using namespace marching;

/// A higher degree pays at a tighter tolerance, and at a higher index, where short windows amplify rounding.
int degree_for(const PreparedProblem& prepared, double share) {
  const double rtol = prepared.tolerance.rtol > 0 ? prepared.tolerance.rtol : assumed_rtol;
  const double digits = -std::log10(share * rtol);
  const int for_tolerance =
      std::clamp(2 * static_cast<int>(std::ceil(digits / digits_for_two_degrees)) + 6, 10, 20);
  return prepared.options.degree.value_or(
      std::min(for_tolerance + 2 * std::max(prepared.index - 2, 0), highest_degree));
}

Pass first_pass(const PreparedProblem& prepared, const FirstWindow& first) {
  Pass pass{.prepared = &prepared,
            .is_backward = marching_direction(prepared.problem) == Direction::backward,
            .degree = degree_for(prepared, first_share),
            .share = first_share,
            .expected_sizes = prepared.scaling.unknowns,
            .precision = prepared.options.precision};
  for (double& size : pass.expected_sizes) {
    size *= share_of_guess;
  }
  if (first.curve) {
    pass.scale_memory = nonlinear_scale_memory;
    pass.expected_sizes = first.sizes;
    pass.start = *first.curve;
  }
  if (pass.precision == Precision::automatic) {
    prepared.comm.together([&] {
      pass.precision =
          equations_of(prepared.problem)->has_extended_data() ? pass.precision : Precision::plain;
    });
  }
  if (prepared.tolerance.rtol > 0) {
    const double floor = pass.precision == Precision::plain ? finest_in_double : finest_in_extended;
    pass.share *= std::max(1.0, floor / prepared.tolerance.rtol);
  }
  return pass;
}

std::int64_t cheap_windows(const PreparedProblem& prepared) {
  return cheap_pass / prepared.problem.unknowns / prepared.problem.unknowns;
}

/// The largest part of an error over what the tolerance allows.
double largest_ratio(const std::vector<double>& part, const ErrorEstimate& estimate,
                     const Tolerance& tolerance) {
  double ratio = 0;
  for (int u = 0; u < std::ssize(part); ++u) {
    const double own = part[u] == 0 ? 0 : part[u] / tolerance.allowed(u, estimate.sizes[u]);
    ratio = std::isnan(own) ? HUGE_VAL : std::max(ratio, own);
  }
  return ratio;
}

/// From what a march that missed the tolerance has shown. None if nothing is left to try.
std::optional<Pass> next_pass(Pass pass, const PassResult& result) {
  const PreparedProblem& prepared = *pass.prepared;
  const ErrorEstimate& estimate = result.attempt.estimate;
  const double truncation = largest_ratio(estimate.truncation, estimate, prepared.tolerance);
  const double rounding = largest_ratio(estimate.rounding, estimate, prepared.tolerance);
  const bool extends = pass.precision == Precision::automatic && rounding > aimed_error;
  const bool remembers = result.growth > notable_valley && pass.memory == 1;
  if (!extends && !remembers &&
      truncation <= std::max(aimed_error, estimate::rounding_dominates * rounding)) {
    return std::nullopt;
  }
  pass.precision = extends ? Precision::extended : pass.precision;
  pass.memory = remembers ? std::exp(-result.growth) : pass.memory;
  pass.scale_memory = std::min(pass.scale_memory, pass.memory);

  // Part of the error may have come from expecting too much of an unknown.
  double explained = 1;
  for (std::size_t u = 0; u < result.peaks.size(); ++u) {
    const bool is_distinct =
        result.peaks[u] > estimate::indistinct * (estimate.truncation[u] + estimate.rounding[u]);
    const bool is_zero = estimate.sizes[u] > result.peaks[u];
    if ((is_distinct || is_zero) && std::isnormal(estimate.sizes[u])) {
      explained = std::max(explained, pass.expected_sizes[u] / estimate.sizes[u]);
      pass.expected_sizes[u] = estimate.sizes[u];
    }
  }
  const double least = remembers ? remembering_cut : deepest_cut;
  // Truncation far below the rounding that stays would be wasted.
  const double aim = std::max(aimed_error, extends || remembers ? 0 : rounding);
  pass.share *= std::clamp(aim * explained / truncation, least, truncation > 1 ? 0.5 : 1);
  pass.degree = degree_for(prepared, pass.share);
  const std::int64_t refinement =
      remembers || explained > stale_scale ? most_refinement * most_refinement : most_refinement;
  pass.most_windows = std::min(most_windows, (result.windows + cheap_windows(prepared)) * refinement);
  return pass;
}

/// A solution may end early only because small values were not followed: a tiny concentration turns negative,
/// or a mode that decayed too slowly grows again. A march that follows them tells.
std::optional<Pass> careful_pass(Pass pass, double growth) {
  if (is_linear(pass.problem()) && growth <= notable_valley) {
    return std::nullopt;
  }
  pass.memory = pass.scale_memory = is_linear(pass.problem()) ? std::exp(-growth) : nonlinear_scale_memory;
  pass.share *= remembering_cut;
  pass.degree = degree_for(*pass.prepared, pass.share);
  return pass;
}

void report(const Pass& pass, const PassResult& result, const Budget& budget) {
  const ErrorEstimate& estimate = result.attempt.estimate;
  const Tolerance relative{1, 0, pass.prepared->tolerance.is_shown, std::vector<double>(result.peaks.size())};
  const bool is_extended =
      result.attempt.solution && result.attempt.solution->summary.precision == Precision::extended;
  budget.monitor(fmt::format(
      "round {:3}: {:6} windows, degree {:2}, relative error {:.1e} from truncation and {:.1e} from "
      "rounding{}{}",
      budget.rounds(), result.windows, pass.degree, largest_ratio(estimate.truncation, estimate, relative),
      largest_ratio(estimate.rounding, estimate, relative), is_extended ? ", extended" : "",
      result.attempt.end == Attempt::End::finished ? "" : ", ended early"));
}

void view(const PreparedProblem& prepared, const SolutionData& solution) {
  const Space& space = *solution.space;
  print_line(
      prepared.comm,
      fmt::format("lsdae Object: ({}) {} MPI processes\n"
                  "  {} unknowns, {} differentiated\n"
                  "  marching {} in {} precision: {} intervals, degree {}, legendre basis\n"
                  "  {} gauss nodes, interpolation functional\n"
                  "  {} kernels, one sparse QR for each window and no KSP",
                  petsc_prefix(prepared.options), prepared.comm.size(), space.unknowns, space.differentiated,
                  marching_direction(prepared.problem) == Direction::backward ? "backwards" : "forwards",
                  name(solution.summary.precision), space.mesh.intervals(), space.degree, space.degree + 1,
                  solution.summary.simd));
}

}  // namespace

std::optional<Direction> marching_direction(const Problem& problem) {
  bool uses_start = false;
  bool uses_end = false;
  for (const EndsUsed& used : ends_used(problem)) {
    uses_start = uses_start || used.start;
    uses_end = uses_end || used.end;
  }
  if (uses_start && uses_end) {
    return std::nullopt;
  }
  return uses_end ? Direction::backward : Direction::forward;
}

Attempt march(const PreparedProblem& prepared, Budget& budget, const FirstWindow& first) {
  Attempt best{.end = Attempt::End::cap};
  double best_ratio = HUGE_VAL;
  Summary::Seconds seconds;
  int setbacks = 0;
  std::optional<Pass> pass = first_pass(prepared, first);
  Pass best_pass = *pass;
  bool is_dropped = false;
  for (int passes = 0; pass && passes < most_passes; ++passes) {
    if (!budget.take_round()) {
      best.end = Attempt::End::cap;
      break;
    }
    // A large solution makes room for the next. In the rare case that it stays the best, it is marched again.
    if (best.solution &&
        sizeof(double) * best.solution->space->columns() * best.solution->space->mesh.intervals() >
            large_solution) {
      give_back_pages(best.solution->coefficients);
      best.solution.reset();
      is_dropped = true;
    }
    const Pass tried = *pass;
    PassResult result = march_once(tried, budget);
    report(*pass, result, budget);
    if (result.attempt.solution) {
      const Summary::Seconds& more = result.attempt.solution->summary.seconds;
      seconds = {0, seconds.factor + more.factor, seconds.solve + more.solve, seconds.total + more.total};
    }
    const Verdict verdict = judge(result.attempt.estimate, prepared.tolerance);
    const bool is_whole = result.attempt.end == Attempt::End::finished;
    setbacks += verdict.error_ratio < best_ratio / 2 || passes == 0 ? 0 : 1;
    const bool goes_on =
        is_whole && !verdict.is_met() && setbacks < (result.windows < cheap_windows(prepared) ? 2 : 1);
    pass = goes_on ? next_pass(*pass, result) : std::nullopt;
    if (passes == 0 && result.attempt.end == Attempt::End::breakdown) {
      pass = careful_pass(first_pass(prepared, first), result.growth);
    }
    if (passes == 0 || best.end == Attempt::End::breakdown ||
        (is_whole && (verdict.is_met() || verdict.error_ratio <= best_ratio))) {
      best = std::move(result.attempt);
      best_pass = tried;
      is_dropped = false;
      best_ratio = is_whole ? verdict.error_ratio : HUGE_VAL;
    }
  }
  if (is_dropped) {
    best.solution = march_once(best_pass, budget).attempt.solution;
  }
  if (best.solution) {
    best.solution->summary.seconds = seconds;
    if (prepared.options.view) {
      view(prepared, *best.solution);
    }
  }
  return best;
}

}  // namespace lsdae::detail
