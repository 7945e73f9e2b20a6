#include "scaling/couplings.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "problem/validate.hpp"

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

std::vector<double> imply_once(std::span<const EntrySize> couplings, const std::vector<double>& sizes) {
  std::vector<LeadingTerms> terms(sizes.size());
  for (const auto& [equation, unknown, coupling] : couplings) {
    terms[equation].add(unknown, coupling * sizes[unknown]);
  }
  std::vector<double> implied(sizes.size());
  for (const auto& [equation, unknown, coupling] : couplings) {
    if (const double size = terms[equation].without(unknown) / coupling; size > 0) {
      implied[unknown] = implied[unknown] > 0 ? std::min(implied[unknown], size) : size;
    }
  }
  return implied;
}

}  // namespace

std::vector<EntrySize> couplings_of(const Problem& problem, double time) {
  std::map<std::pair<int, int>, double> sums;
  for (const auto& [row, column, size] : entry_sizes(problem, derivative_matrix_of(problem))) {
    sums[{row, column}] += size / time;
  }
  for (const auto& [row, column, size] : entry_sizes(problem, value_matrix_of(problem))) {
    sums[{row, column}] += size;
  }
  std::vector<EntrySize> couplings;
  couplings.reserve(sums.size());
  for (const auto& [position, size] : sums) {
    couplings.push_back({position.first, position.second, size});
  }
  return couplings;
}

std::vector<double> implied_sizes(std::span<const EntrySize> couplings, std::span<const double> sizes,
                                  const std::vector<bool>& vanishing) {
  std::vector<double> known(sizes.size());
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    known[u] = vanishing[u] ? 0 : sizes[u];
  }
  // An unknown may share equations only with others that vanish, so sizes spread step by step.
  for (bool spreads = true; spreads;) {
    spreads = false;
    const std::vector<double> implied = imply_once(couplings, known);
    for (std::size_t u = 0; u < sizes.size(); ++u) {
      if (known[u] == 0 && implied[u] > 0) {
        known[u] = implied[u];
        spreads = true;
      }
    }
  }
  return known;
}

}  // namespace lsdae::detail
