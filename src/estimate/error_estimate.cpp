#include "estimate/error_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "estimate/constants.hpp"
#include "problem/file_facts.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {

double ErrorEstimate::error(int unknown) const {
  const double sum = truncation[unknown] + rounding[unknown];
  return modes_resolved && !std::isnan(sum) ? sum : std::numeric_limits<double>::infinity();
}

void measure_zeros_by_implied_sizes(ErrorEstimate& estimate, std::span<const EntrySize> couplings,
                                    std::span<const double> expected) {
  std::vector<double>& sizes = estimate.sizes;
  std::vector<bool> indistinct(sizes.size());
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    indistinct[u] = sizes[u] <= estimate::indistinct * (estimate.truncation[u] + estimate.rounding[u]);
  }
  std::vector<double> implied = implied_sizes(couplings, sizes, indistinct);
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    if (implied[u] == 0 && !expected.empty() && sizes[u] > 0 &&
        sizes[u] <= estimate::cancelled * expected[u]) {
      implied[u] = expected[u];
    }
    const bool is_noise = sizes[u] <= estimate::indistinct * estimate.rounding[u];
    if (indistinct[u] &&
        sizes[u] <= (is_noise ? estimate::cancelled_to_noise : estimate::cancelled) * implied[u]) {
      sizes[u] = implied[u];
    }
  }
}

void share_sizes_in_arrays(ErrorEstimate& estimate, const Problem& problem) {
  if (!problem.file_facts || !problem.file_facts->has_equations_of(problem)) {
    return;
  }
  for (const std::vector<int>& array : problem.file_facts->arrays) {
    double largest = 0;
    for (const int u : array) {
      largest = std::max(largest, estimate.sizes[u]);
    }
    for (const int u : array) {
      estimate.sizes[u] = std::max(estimate.sizes[u], largest);
    }
  }
}

bool contradict(const ErrorEstimate& one, const ErrorEstimate& other, std::span<const double> distances) {
  for (std::size_t u = 0; u < distances.size(); ++u) {
    if (!(distances[u] <= one.truncation[u] + one.rounding[u] + other.truncation[u] + other.rounding[u])) {
      return true;
    }
  }
  return false;
}

}  // namespace lsdae::detail
