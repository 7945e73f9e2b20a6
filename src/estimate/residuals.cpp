#include "estimate/residuals.hpp"

#include <array>

#include "estimate/constants.hpp"

namespace lsdae::detail {
namespace {

double square(double x) { return x * x; }

void measure_interval(const Discretization& discretization, std::int64_t j, std::span<const double> residual,
                      std::span<const double> change, const Rounding& rounding, Residuals& result) {
  const BlockPattern& pattern = discretization.matrix().pattern();
  const int spare_nodes = pattern.nodes - pattern.degree;
  const Mesh& mesh = discretization.space()->mesh;
  const double root_step = std::sqrt(mesh.step(j)) * discretization.weights().of_interval(j);
  ResidualNorms& norms = result.intervals[j];
  for (int e = 0; e < pattern.unknowns; ++e) {
    double left = 0;
    double terms = 0;
    for (int node = 0; node < pattern.nodes; ++node) {
      const std::size_t i = j * pattern.rows() + node * pattern.unknowns + e;
      left += square(residual[i]);
      terms += square(rounding.terms()[i]);
      norms.change += square(change[i]);
      norms.noise += square(rounding.noise()[i]);
    }
    norms.residual += left;
    result.terms(j, e) = std::sqrt(terms) / root_step;
    // The fit absorbs N of an equation's M degrees of freedom.
    result.observed(j, e) = std::sqrt(left / spare_nodes);
  }
}

/// Where the solution has decayed, errors come from the rounding elsewhere. That is judged both with the
/// weights and without them, since they may expect a growth that this solution lacks.
void raise_noise_to_global_level(const Discretization& discretization, double unit, Residuals& result) {
  const Mesh& mesh = discretization.space()->mesh;
  const RowWeights& weights = discretization.weights();
  const std::vector<double> weighted = result.terms.largest(mesh.comm());
  std::vector<double> plain(weighted.size());
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    for (int e = 0; e < std::ssize(plain); ++e) {
      plain[e] = std::max(plain[e], result.terms(j, e) * weights.of_interval(j) / weights.of(j, e));
    }
  }
  mesh.comm().max(plain);
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    double floor = 0;
    for (int e = 0; e < std::ssize(plain); ++e) {
      floor += square(estimate::distant_noise * unit *
                      std::min(weighted[e] * weights.of_interval(j), plain[e] * weights.of(j, e)));
    }
    result.intervals[j].noise = std::max(result.intervals[j].noise, floor * mesh.step(j));
  }
}

}  // namespace

double ResidualNorms::stagnation() const {
  return std::min(
      std::sqrt(quotient(std::max(0.0, residual - square(estimate::noise_margin) * noise), change)),
      estimate::most_stagnation);
}

double ResidualNorms::decay() const { return std::sqrt(quotient(residual, residual + change)); }

double ResidualNorms::extrapolation() const {
  // theta / (1 - theta), the sum of all later changes if they shrink by theta = decay. The error may converge
  // more slowly than the residual, hence the factor.
  const double ratio = stagnation();
  return std::max(1.0, estimate::extrapolation_safety * ratio * (ratio + std::sqrt(1 + ratio * ratio)));
}

double ResidualNorms::above_noise() const { return std::sqrt(quotient(residual + change, noise)); }

Residuals measure_residuals(const Discretization& discretization, std::span<const double> residual,
                            std::span<const double> change, const Rounding& rounding) {
  const Space& space = *discretization.space();
  const Mesh& mesh = space.mesh;
  const std::int64_t count = mesh.local_intervals();
  Residuals result;
  mesh.comm().together([&] {
    result = {
        std::vector<ResidualNorms>(count), {}, Table(count, space.unknowns), Table(count, space.unknowns)};
    for (std::int64_t j = 0; j < count; ++j) {
      measure_interval(discretization, j, residual, change, rounding, result);
    }
  });
  raise_noise_to_global_level(discretization, rounding.unit(), result);

  std::array<double, 6> sums{};
  for (const ResidualNorms& norms : result.intervals) {
    sums = {sums[0] + norms.residual, sums[1] + norms.change, sums[2] + norms.noise};
  }
  for (std::size_t i = discretization.matrix().local_block_rows(); i < residual.size(); ++i) {
    sums[3] += square(residual[i]);
    sums[4] += square(change[i]);
    sums[5] += square(rounding.noise()[i]);
  }
  mesh.comm().sum(sums);
  result.whole = {sums[0] + sums[3], sums[1] + sums[4], sums[2] + sums[5]};
  return result;
}

}  // namespace lsdae::detail
