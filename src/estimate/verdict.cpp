#include "estimate/verdict.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/constants.hpp"

namespace lsdae::detail {

double Tolerance::allowed(int unknown, double size) const {
  return absolute[unknown] + (is_shown[unknown] ? rtol : std::max(rtol, estimate::converged)) * size;
}

Verdict judge(const ErrorEstimate& estimate, const Tolerance& tolerance) {
  Verdict verdict;
  for (int u = 0; u < std::ssize(estimate.sizes); ++u) {
    const double error = estimate.error(u);
    const double size = estimate.sizes[u];
    const double ratio = error == 0 ? 0 : error / tolerance.allowed(u, size);
    const double safe_ratio = std::isfinite(size) && !std::isnan(ratio) ? ratio : HUGE_VAL;
    if (safe_ratio > verdict.error_ratio) {
      verdict.unknown = u;
      verdict.error_ratio = safe_ratio;
    }
  }
  const int worst = verdict.unknown;
  if (!estimate.modes_resolved || estimate.sizes.empty()) {
    verdict.shortfall = Shortfall::unresolved_mode;
  } else if (verdict.error_ratio > 1) {
    const bool rounds = estimate.truncation[worst] <= estimate::rounding_dominates * estimate.rounding[worst];
    verdict.shortfall = rounds ? Shortfall::rounding : Shortfall::truncation;
  } else if (estimate.residual <= std::max(tolerance.rtol, estimate::small_residual)) {
    verdict.shortfall = Shortfall::none;
  } else {
    verdict.shortfall = Shortfall::residual;
  }
  return verdict;
}

}  // namespace lsdae::detail
