#include "march/corrector.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace lsdae::detail {

using namespace marching;

namespace {

/// As the size of a correction: too large to end the loop, and small enough for it to go on.
double carry_on(int steps) { return std::ldexp(std::numeric_limits<double>::max(), -2 * steps); }

}  // namespace

Corrected correct_linear(const Team& team, Run& run, const MarchState& state) {
  team.together([&] {
    run.evaluate();
    run.factor(state.scales);
  });
  run.share_transfers(team);
  int steps = 0;
  double before = 0;
  const auto step = [&] {
    if (steps > 0) {
      run.evaluate();
    }
    run.correct(team);
    double size = run.correction_size(state);
    team.max({&size, 1});
    run.set_contraction(ratio_of(size, std::exchange(before, size)));
    // The first is the solution itself. A second one must confirm it, however small it is.
    return steps++ == 0 ? carry_on(0) : size;
  };
  return correct(step, most_corrections);
}

Corrected correct_nonlinear(Run& run, const MarchState& state) {
  int steps = 0;
  int factorizations = 0;
  bool renews = true;
  bool is_settled = false;
  // How far the iterate has moved since the factorization, and the last correction. Both are relative.
  double moved = 0;
  double before = 0;
  double size_before = 0;
  const auto step = [&] {
    is_settled = false;
    run.evaluate();
    const bool is_fresh = std::exchange(renews, false);
    if (is_fresh) {
      run.factor(state.scales);
      ++factorizations;
      moved = 0;
    }
    run.correct(Team());
    const double size = run.correction_size(state);
    const double change = run.relative_correction(state);
    moved += change;
    const double rate = steps++ == 0 ? slowest_contraction : ratio_of(size, size_before);
    const bool diverges = steps > 1 && change > before && change > faithful_jacobian;
    before = change;
    size_before = size;
    run.set_contraction(rate);
    if (!std::isfinite(size) || (diverges && is_fresh)) {
      return HUGE_VAL;
    }
    const double left = rate < slowest_contraction ? size * rate / (1 - rate) : size;
    const bool is_faithful = moved < faithful_jacobian;
    if (is_faithful && steps > 1 && (rate < slowest_contraction || left <= stalled_correction)) {
      // The Jacobian is no excuse now: small corrections that do not shrink are noise.
      is_settled = left <= stalled_correction;
      return rate < slowest_contraction || left <= 1 ? std::min(left, carry_on(steps)) : carry_on(0);
    }
    renews = steps > 1 ? rate > slow_rate || change * rate < faithful_jacobian / 2
                       : !is_faithful && change < early_renewal;
    return renews && factorizations == most_factorizations ? HUGE_VAL : carry_on(steps);
  };
  Corrected result = correct(step, most_corrections);
  result.end = is_settled ? result.end : Corrected::End::not_finite;
  return result;
}

}  // namespace lsdae::detail
