#include "space/comparison.hpp"

#include <numbers>

namespace lsdae::detail {
namespace {

std::vector<double> chebyshev_extrema(std::size_t count) {
  std::vector<double> points(count);
  for (std::size_t i = 0; i < count; ++i) {
    points[i] =
        (1 - std::cos(std::numbers::pi * static_cast<double>(i) / static_cast<double>(count - 1))) / 2;
  }
  return points;
}

/// out = factor * d/dtau of a Legendre series, in as many terms.
void differentiate(std::span<const double> series, double factor, std::span<double> out) {
  double sums[2] = {0, 0};
  for (std::size_t i = series.size(); i-- > 0;) {
    out[i] = factor * 2 * static_cast<double>(2 * i + 1) * sums[(i + 1) % 2];
    sums[i % 2] += series[i];
  }
}

}  // namespace

Sampler::Sampler(const Space& space, int degree)
    : space_(space), values_(2 * degree + 1), table_(space, chebyshev_extrema(values_.size())) {}

Table Sampler::sizes(std::span<const double> x) const {
  Table result(space_.mesh.local_intervals(), space_.unknowns);
  for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
    for (int u = 0; u < space_.unknowns; ++u) {
      table_.values(x, j, u, values_);
      result(j, u) = largest_magnitude(values_);
    }
  }
  return result;
}

Table Sampler::distances(std::span<const double> x, const Sampler& other, std::span<const double> y) const {
  Table result(space_.mesh.local_intervals(), space_.unknowns);
  for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
    for (int u = 0; u < space_.unknowns; ++u) {
      table_.values(x, j, u, values_);
      other.table_.values(y, j, u, other.values_);
      std::ranges::transform(values_, other.values_, values_.begin(), std::minus());
      result(j, u) = largest_magnitude(values_);
    }
  }
  return result;
}

std::pair<double, double> Sampler::halves(std::span<const double> x, std::int64_t j, int unknown) const {
  table_.values(x, j, unknown, values_);
  const std::size_t half = values_.size() / 2 + 1;
  return {largest_magnitude(std::span(values_).first(half)),
          largest_magnitude(std::span(values_).last(half))};
}

double tail(const Space& space, std::span<const double> x, std::int64_t j, int unknown) {
  const std::span<const double> piece = space.piece(x, j, unknown);
  const double sum = std::abs(piece.back()) + std::abs(piece[piece.size() - 2]);
  // The integral of P_(N-1) is (P_N - P_(N-2)) / (4N - 2).
  return unknown < space.differentiated ? sum * space.mesh.step(j) / (2 * space.degree - 1) : sum;
}

std::vector<double> difference(const Space& space, std::span<const double> x, const SolutionData& y) {
  std::vector<double> result(x.begin(), x.end());
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    for (int u = 0; u < space.unknowns; ++u) {
      auto out = space.piece<double>(result, j, u).begin();
      for (const double coefficient : y.space->piece<const double>(y.coefficients, j, u)) {
        *out++ -= coefficient;
      }
    }
  }
  return result;
}

std::vector<double> drift(const Space& space, std::span<const double> x) {
  std::vector<double> result(x.size());
  const std::span<const double> points = space.mesh.points();
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    const double factor = std::max(std::abs(points[j]), std::abs(points[j + 1])) / space.mesh.step(j);
    for (int u = 0; u < space.unknowns; ++u) {
      const std::span<const double> series = space.piece(x, j, u).last(space.degree);
      const std::span<double> out = space.piece<double>(result, j, u);
      differentiate(series, factor, out.last(space.degree));
      // For a differentiated unknown the series is x' already, and its value on the left comes first.
      for (int i = 0; i < space.degree && u < space.differentiated; ++i) {
        out[0] += factor * (i % 2 == 0 ? series[i] : -series[i]);
      }
    }
  }
  return result;
}

}  // namespace lsdae::detail
