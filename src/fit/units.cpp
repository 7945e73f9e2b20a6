#include "fit/units.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace lsdae::detail {
namespace {

/// The largest term of an equation, and the largest of another unknown.
struct LeadingTerms {
  int unknown = -1;
  double first = 0;
  double second = 0;

  void add(int of, double term) {
    if (term > first) {
      second = std::exchange(first, term);
      unknown = of;
    } else {
      second = std::max(second, term);
    }
  }
  [[nodiscard]] double without(int excluded) const { return excluded == unknown ? second : first; }
};

std::vector<double> imply_once(const Task& task, const std::vector<double>& sizes) {
  std::vector<LeadingTerms> terms(sizes.size());
  for (const auto& [equation, unknown, coupling] : task.couplings) {
    terms[equation].add(unknown, coupling * sizes[unknown]);
  }
  std::vector<double> implied(sizes.size());
  for (const auto& [equation, unknown, coupling] : task.couplings) {
    if (const double size = terms[equation].without(unknown) / coupling; size > 0) {
      implied[unknown] = implied[unknown] > 0 ? std::min(implied[unknown], size) : size;
    }
  }
  return implied;
}

}  // namespace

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

std::vector<double> implied_sizes(const Task& task, std::span<const double> sizes,
                                  const std::vector<bool>& vanishing) {
  std::vector<double> known(sizes.size());
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    known[u] = vanishing[u] ? 0 : sizes[u];
  }
  // An unknown may share equations only with others that vanish, so sizes spread step by step.
  for (bool spreads = true; spreads;) {
    spreads = false;
    const std::vector<double> implied = imply_once(task, known);
    for (std::size_t u = 0; u < sizes.size(); ++u) {
      if (known[u] == 0 && implied[u] > 0) {
        known[u] = implied[u];
        spreads = true;
      }
    }
  }
  return known;
}

Units measured_units(const Task& task, Units measured, const std::vector<bool>& vanishing,
                     const Units& previous) {
  const std::vector<double> implied = implied_sizes(task, measured.unknowns, vanishing);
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
