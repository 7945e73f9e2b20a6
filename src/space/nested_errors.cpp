#include "space/nested_errors.hpp"

#include <cmath>

#include "polynomial/nodes.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

struct Sums {
  double squares = 0;
  std::vector<double> largest;
};

/// Of the values, or of the derivatives of the differentiated unknowns. A few intervals at a time.
Sums compare(const SolutionData& coarse, const SolutionData& fine, bool derivatives) {
  const Space& space = *fine.space;
  // Exact for the squared difference.
  const Rule rule = gauss_rule_with_ends(space.degree + 2);
  const std::int64_t points = std::ssize(rule.nodes);
  const std::int64_t chunk = 1 + 65536 / (points * space.unknowns);
  const std::int64_t local = space.mesh.local_intervals();
  const auto most = static_cast<std::int64_t>(space.comm().max(static_cast<double>(local)));
  Sums sums{0, std::vector<double>(space.unknowns)};
  const std::vector<int> all = index_range(0, space.unknowns);
  std::vector<double> times;
  for (std::int64_t first = 0; first < most; first += chunk) {
    space.mesh.times(first, std::clamp<std::int64_t>(local - first, 0, chunk), rule.nodes, times);
    const std::vector<double> computed = evaluate(coarse, all, times, derivatives);
    const std::vector<double> wanted = evaluate(fine, all, times, derivatives);
    for (std::int64_t i = 0; i < std::ssize(times); ++i) {
      const double weight = space.mesh.step(first + i / points) * rule.weights[i % points];
      for (int u = 0; u < (derivatives ? space.differentiated : space.unknowns); ++u) {
        const double error = std::abs(computed[i * space.unknowns + u] - wanted[i * space.unknowns + u]);
        sums.squares += weight * error * error;
        sums.largest[u] = std::max(sums.largest[u], error);
      }
    }
  }
  sums.squares = space.comm().sum(sums.squares);
  space.comm().max(sums.largest);
  return sums;
}

}  // namespace

std::vector<double> nested_distances(const SolutionData& coarse, const SolutionData& fine) {
  return compare(coarse, fine, false).largest;
}

Errors nested_errors(const SolutionData& coarse, const SolutionData& fine) {
  const Sums values = compare(coarse, fine, false);
  const Sums derivatives = compare(coarse, fine, true);
  Errors errors{std::sqrt(values.squares), std::sqrt(values.squares + derivatives.squares)};
  for (const int unknown : coarse.shown) {
    errors.max.emplace_back(values.largest[unknown]);
  }
  return errors;
}

}  // namespace lsdae::detail
