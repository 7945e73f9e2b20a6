#include "solve/nested_errors.hpp"

#include <cmath>
#include <numeric>

#include "polynomial/nodes.hpp"

namespace lsdae::detail {
namespace {

/// Exact for the squared difference. The maximum is mostly at an end, so both join with weight zero.
Rule rule_with_ends(int degree) {
  Rule rule = gauss_rule(degree + 2);
  rule.nodes.insert(rule.nodes.end(), {0, 1});
  rule.weights.insert(rule.weights.end(), {0, 0});
  return rule;
}

/// The norms count the hidden unknowns too.
SolutionData showing_all(const SolutionData& solution) {
  SolutionData all;
  solution.space->comm().together([&] {
    all = solution;
    all.shown.resize(solution.space->unknowns);
    std::iota(all.shown.begin(), all.shown.end(), 0);
  });
  return all;
}

struct Sums {
  double squares = 0;
  std::vector<double> largest;
};

/// Of the values, or of the derivatives of the differentiated unknowns. A few intervals at a time.
Sums compare(const SolutionData& coarse, const SolutionData& fine, bool derivatives) {
  const Space& space = *fine.space;
  const Rule rule = rule_with_ends(space.degree);
  const std::int64_t points = std::ssize(rule.nodes);
  const std::int64_t chunk = 1 + 65536 / (points * space.unknowns);
  const std::int64_t local = space.mesh.local_intervals();
  const auto most = static_cast<std::int64_t>(space.comm().max(static_cast<double>(local)));
  Sums sums{0, std::vector<double>(space.unknowns)};
  std::vector<double> times;
  for (std::int64_t first = 0; first < most; first += chunk) {
    space.mesh.times(first, std::clamp<std::int64_t>(local - first, 0, chunk), rule.nodes, times);
    const std::vector<double> computed = evaluate(coarse, times, derivatives);
    const std::vector<double> wanted = evaluate(fine, times, derivatives);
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

Errors nested_errors(const SolutionData& coarse, const SolutionData& fine) {
  const SolutionData all_coarse = showing_all(coarse);
  const SolutionData all_fine = showing_all(fine);
  const Sums values = compare(all_coarse, all_fine, false);
  const Sums derivatives = compare(all_coarse, all_fine, true);
  Errors errors{std::sqrt(values.squares), std::sqrt(values.squares + derivatives.squares)};
  for (const int unknown : coarse.shown) {
    errors.max.emplace_back(values.largest[unknown]);
  }
  return errors;
}

}  // namespace lsdae::detail
