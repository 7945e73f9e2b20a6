#pragma once

#include <cmath>
#include <limits>

/// The innermost loop of every solve: c += argmin |J dc + F(c)|. It is iterative refinement where F is
/// linear, gains digits where F is evaluated in extended precision, and is the Gauss-Newton method where J
/// is renewed.
namespace lsdae::detail {

/// Corrections that shrink more slowly have met the noise of the residual, or need a new Jacobian.
inline constexpr double slowest_contraction = 0.5;

struct Corrected {
  enum class End { converged, stalled, not_finite };

  End end = End::stalled;
  /// The last correction, in units of the target.
  double size = std::numeric_limits<double>::infinity();
  int steps = 0;
};

/// Repeats `step`, which adds one correction and returns its size in units of the target, until one is
/// within the target or they cease to shrink.
template <class Step>
Corrected correct(const Step& step, int most_steps) {
  Corrected result;
  while (result.steps < most_steps) {
    const double before = result.size;
    result.size = step();
    ++result.steps;
    if (!std::isfinite(result.size)) {
      result.end = Corrected::End::not_finite;
    } else if (result.size <= 1) {
      result.end = Corrected::End::converged;
    } else if (result.size < slowest_contraction * before) {
      continue;
    }
    break;
  }
  return result;
}

}  // namespace lsdae::detail
