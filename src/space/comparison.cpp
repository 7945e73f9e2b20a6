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

std::vector<double> Sampler::largest(std::span<const double> x) const {
  Table local;
  space_.comm().together([&] { local = sizes(x); });
  return local.largest(space_.comm());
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

Side rough_side(const Space& space, std::span<const double> x, std::int64_t j, int unknown) {
  // P_n is 1 at the right end and (-1)^n at the left one.
  constexpr int terms = 4;
  constexpr double one_sided = 2;
  double right = 0;
  double left = 0;
  for (const double coefficient : space.piece(x, j, unknown).last(std::min(terms, space.degree))) {
    right += coefficient;
    left = coefficient - left;
  }
  return std::abs(left) > one_sided * std::abs(right)   ? Side::left
         : std::abs(right) > one_sided * std::abs(left) ? Side::right
                                                        : Side::both;
}

std::vector<double> difference(const Space& space, std::span<const double> x, const Space& lower,
                               std::span<const double> y) {
  std::vector<double> result(x.begin(), x.end());
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    for (int u = 0; u < space.unknowns; ++u) {
      auto out = space.piece<double>(result, j, u).begin();
      for (const double coefficient : lower.piece(y, j, u)) {
        *out++ -= coefficient;
      }
    }
  }
  return result;
}

std::vector<double> slopes(const Space& space, std::span<const double> x) {
  std::vector<double> result(x.size());
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    const double factor = 1 / space.mesh.step(j);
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
