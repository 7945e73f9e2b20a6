#include "fit/units.hpp"

#include <algorithm>
#include <cmath>

#include "scaling/couplings.hpp"

namespace lsdae::detail {

double terms_of(const Condition& condition, const Units& units, double at_start, double at_end) {
  const auto size_of = [&](const std::vector<double>& factors) {
    double size = 0;
    for (std::size_t u = 0; u < factors.size(); ++u) {
      size += std::abs(factors[u]) * units.unknowns[u];
    }
    return size;
  };
  return at_start * size_of(condition.at_start) + at_end * size_of(condition.at_end);
}

Units fitted_units(const Task& task) {
  Units units{task.scaling.unknowns, task.scaling.equations};
  for (double& terms : units.equations) {
    terms = 1 / terms;
  }
  return units;
}

Units measured_units(const Task& task, Units measured, const std::vector<bool>& vanishing,
                     const Units& previous) {
  const std::vector<double> implied = implied_sizes(task.couplings, measured.unknowns, vanishing);
  for (std::size_t u = 0; u < implied.size(); ++u) {
    const double fallback = implied[u] > 0 ? implied[u] : previous.unknowns[u];
    measured.unknowns[u] = vanishing[u] ? std::max(measured.unknowns[u], fallback) : measured.unknowns[u];
  }
  for (const auto& [equation, unknown, coupling] : task.couplings) {
    if (vanishing[unknown]) {
      measured.equations[equation] =
          std::max(measured.equations[equation], coupling * measured.unknowns[unknown]);
    }
  }
  for (std::size_t e = 0; e < implied.size(); ++e) {
    measured.equations[e] =
        std::isnormal(measured.equations[e]) ? measured.equations[e] : previous.equations[e];
    measured.unknowns[e] = std::isnormal(measured.unknowns[e]) ? measured.unknowns[e] : previous.unknowns[e];
  }
  return measured;
}

}  // namespace lsdae::detail
