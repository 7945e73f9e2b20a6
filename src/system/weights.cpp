#include "system/weights.hpp"

#include <algorithm>
#include <array>

#include "problem/validate.hpp"
#include "space/table.hpp"
#include "system/constants.hpp"

namespace lsdae::detail {
namespace {

std::vector<EntrySize> sorted_sizes(const Problem& problem, const Coefficient& coefficient) {
  std::vector<EntrySize> sizes = entry_sizes(problem, coefficient);
  std::ranges::sort(sizes, {}, [](const EntrySize& entry) { return std::pair(entry.row, entry.column); });
  return sizes;
}

/// Raises each equation's share on each interval to that of its entries, relative to their largest sizes.
void add_shares(const Mesh& mesh, const Coefficient& coefficient, const std::vector<EntrySize>& sizes,
                Table& shares) {
  using weighting::sample_points;
  constexpr std::int64_t chunk = 32;
  std::vector<double> times;
  Samples samples;
  for (std::int64_t first = 0; first < mesh.local_intervals(); first += chunk) {
    const std::int64_t count = std::min(chunk, mesh.local_intervals() - first);
    mesh.times(first, count, sample_points, times);
    coefficient.sample(times, samples);
    const double* varying = samples.values.data();
    for (const Entry& entry : samples.entries) {
      const auto position = [](const auto& e) { return std::pair(e.row, e.column); };
      const auto known = std::ranges::lower_bound(sizes, position(entry), {}, position);
      const bool varies = !entry.constant && known != sizes.end() && position(*known) == position(entry);
      for (std::int64_t j = 0; j < count; ++j) {
        const double share =
            varies
                ? largest_magnitude({varying + j * sample_points.size(), sample_points.size()}) / known->size
                : 1;
        shares(first + j, entry.row) = std::max(shares(first + j, entry.row), std::min(share, 1.0));
      }
      varying += entry.constant ? 0 : times.size();
    }
  }
}

/// The inverse of the solution's local size, and of any factor by which all coefficients of an equation fade.
std::vector<double> local_weights(const Problem& problem, const CoefficientSizes& sizes, const Mesh& mesh,
                                  std::span<const double> levels) {
  Table shares(mesh.local_intervals(), problem.unknowns);
  add_shares(mesh, derivative_matrix_of(problem), sizes.derivative_matrix, shares);
  add_shares(mesh, value_matrix_of(problem), sizes.value_matrix, shares);
  std::vector<double> weights;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    const double weight = std::exp(-levels[j]);
    for (int e = 0; e < problem.unknowns; ++e) {
      const double share = weighting::mild_fading * shares(j, e);
      weights.push_back(share > 0 ? weight / std::clamp(share, weighting::least_share, 1.0) : weight);
    }
  }
  return weights;
}

/// An undifferentiated unknown could meet a condition by a spike, which costs next to nothing on a short
/// interval. So the interval with such a condition counts as much as a long one.
std::vector<double> interval_weights(const Problem& problem, const Mesh& mesh) {
  std::vector<double> weights(mesh.local_intervals(), 1);
  const auto stiffen = [&](std::int64_t j, const std::vector<double>& factors) {
    if (!factors.empty() && largest_magnitude(std::span(factors).subspan(problem.differentiated)) > 0) {
      weights[j] =
          std::sqrt(std::max(1.0, weighting::long_interval * (mesh.end() - mesh.start()) / mesh.step(j)));
    }
  };
  for (const Condition& condition : problem.conditions) {
    if (mesh.owns_start()) {
      stiffen(0, condition.at_start);
    }
    if (mesh.owns_end()) {
      stiffen(mesh.local_intervals() - 1, condition.at_end);
    }
  }
  return weights;
}

}  // namespace

CoefficientSizes::CoefficientSizes(const Problem& problem)
    : derivative_matrix(sorted_sizes(problem, derivative_matrix_of(problem))),
      value_matrix(sorted_sizes(problem, value_matrix_of(problem))) {}

double terms_of(const Condition& condition, std::span<const double> sizes, double at_start, double at_end) {
  const auto size_of = [&](const std::vector<double>& factors) {
    double size = 0;
    for (std::size_t u = 0; u < factors.size(); ++u) {
      size += std::abs(factors[u]) * sizes[u];
    }
    return size;
  };
  return at_start * size_of(condition.at_start) + at_end * size_of(condition.at_end);
}

RowWeights balanced_weights(const Problem& problem, const CoefficientSizes& sizes, const Mesh& mesh,
                            const Scaling& scaling, std::span<const double> levels, double condition_weight) {
  std::array extremes{mesh.owns_start() ? levels.front() : 0, mesh.owns_end() ? levels.back() : 0,
                      largest_magnitude(levels)};
  mesh.comm().max(extremes);
  const auto [at_start, at_end, highest] = extremes;
  RowWeights weights;
  // Centred, so that the squares of the weights stay in range.
  weights.row_size = std::exp(highest / 2);
  for (const double inverse_terms : scaling.equations) {
    weights.equations.push_back(weights.row_size * inverse_terms);
  }
  mesh.comm().together([&] {
    weights.local = local_weights(problem, sizes, mesh, levels);
    weights.intervals = interval_weights(problem, mesh);
  });
  // A condition then counts as much as an equation over the whole interval.
  const double firmness = condition_weight * std::sqrt(problem.end - problem.start) * weights.row_size;
  for (const Condition& condition : problem.conditions) {
    const double terms = terms_of(condition, scaling.unknowns, std::exp(at_start), std::exp(at_end));
    weights.conditions.push_back(terms > 0 ? firmness / terms : 0);
  }
  return weights;
}

}  // namespace lsdae::detail
