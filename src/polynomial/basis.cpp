#include "polynomial/basis.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <lsdae/error.hpp>
#include <numbers>

#include "polynomial/nodes.hpp"

namespace lsdae::detail {
namespace {

using Series = Polynomials::Series;

void chebyshev_values(Wide x, Series& values) {
  for (std::size_t j = 0; j < values.size(); ++j) {
    values[j] = j == 0 ? 1 : j == 1 ? x : 2 * x * values[j - 1] - values[j - 2];
  }
}

/// P_n(cos a) = sum_j g_j g_(n-j) cos((n - 2j) a), with g_j = binomial(2j, j) / 4^j.
std::vector<Series> legendre_series(int count) {
  Series g(count, 1);
  for (int j = 1; j < count; ++j) {
    g[j] = g[j - 1] * (2 * j - 1) / (2 * j);
  }
  std::vector<Series> series(count, Series(count));
  for (int n = 0; n < count; ++n) {
    for (int j = 0; j <= n; ++j) {
      series[n][std::abs(n - 2 * j)] += g[j] * g[n - j];
    }
  }
  return series;
}

/// p_i = d/dtau P_(i+1)(2 tau - 1) = 2 (2i + 1) P_i + p_(i-2).
std::vector<Series> modified_legendre_series(int count) {
  std::vector<Series> series = legendre_series(count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      series[i][j] = 2 * (2 * i + 1) * series[i][j] + (i >= 2 ? series[i - 2][j] : 0);
    }
  }
  return series;
}

std::vector<Series> chebyshev_series(int count) {
  std::vector<Series> series(count, Series(count));
  for (int i = 0; i < count; ++i) {
    series[i][i] = 1;
  }
  return series;
}

/// The Lagrange polynomials, from their values at the zeros of T_N, where the T_j are orthogonal.
std::vector<Series> lagrange_series(std::span<const double> nodes) {
  const int count = static_cast<int>(nodes.size());
  std::vector<Series> series(count, Series(count));
  Series chebyshev(count);
  for (int s = 0; s < count; ++s) {
    const Wide x = std::cos(std::numbers::pi_v<Wide> * (2 * s + 1) / (2 * count));
    chebyshev_values(x, chebyshev);
    for (int i = 0; i < count; ++i) {
      Wide value = 1;
      for (int other = 0; other < count; ++other) {
        value *= other == i ? 1 : ((1 + x) / 2 - nodes[other]) / (Wide{nodes[i]} - nodes[other]);
      }
      for (int j = 0; j < count; ++j) {
        series[i][j] += (j == 0 ? 1 : 2) * value * chebyshev[j] / count;
      }
    }
  }
  return series;
}

std::vector<double> midpoints(int count) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) {
    points[i] = (i + 0.5) / count;
  }
  return points;
}

std::vector<Series> series_of(Basis kind, int degree, const std::vector<double>& points) {
  if (!points.empty() && std::ssize(points) != degree) {
    throw InvalidInput(fmt::format("a Runge-Kutta basis of degree {0} needs {0} points, but has {1}", degree,
                                   points.size()));
  }
  switch (kind) {
    case Basis::modified_legendre:
      return modified_legendre_series(degree);
    case Basis::chebyshev:
      return chebyshev_series(degree);
    case Basis::runge_kutta:
      return lagrange_series(points.empty() ? make_nodes(Nodes::chebyshev, degree) : points);
    case Basis::runge_kutta_uniform:
      return lagrange_series(midpoints(degree));
    case Basis::legendre:
      break;
  }
  return legendre_series(degree);
}

}  // namespace

Matrix Polynomials::at(std::span<const double> points) const {
  Matrix values(static_cast<int>(points.size()), size());
  // Most series are short, and have only even or only odd terms.
  std::vector<std::vector<int>> terms(size());
  for (int i = 0; i < size(); ++i) {
    for (int j = 0; j < size(); ++j) {
      if (series_[i][j] != 0) {
        terms[i].push_back(j);
      }
    }
  }
  Series chebyshev(size());
  for (int p = 0; p < values.rows(); ++p) {
    chebyshev_values(2 * Wide{points[p]} - 1, chebyshev);
    for (int i = 0; i < size(); ++i) {
      Wide sum = 0;
      for (const int j : terms[i]) {
        sum += series_[i][j] * chebyshev[j];
      }
      values(p, i) = static_cast<double>(sum);
    }
  }
  return values;
}

Matrix Polynomials::quick_table(std::span<const double> points) const {
  Matrix chebyshev(size(), static_cast<int>(points.size()));
  for (int j = 0; j < size(); ++j) {
    for (int p = 0; p < chebyshev.columns(); ++p) {
      const double x = 2 * points[p] - 1;
      chebyshev(j, p) = j == 0 ? 1 : j == 1 ? x : 2 * x * chebyshev(j - 1, p) - chebyshev(j - 2, p);
    }
  }
  return transpose(to_chebyshev()) * chebyshev;
}

std::vector<double> Polynomials::at_end(bool right) const {
  std::vector<double> values;
  for (const Series& series : series_) {
    Wide sum = 0;
    Wide magnitude = 0;
    for (int j = 0; j < size(); ++j) {
      sum += right || j % 2 == 0 ? series[j] : -series[j];
      magnitude += std::abs(series[j]);
    }
    const bool cancels = std::abs(sum) <= 4 * size() * std::numeric_limits<Wide>::epsilon() * magnitude;
    values.push_back(cancels ? 0 : static_cast<double>(sum));
  }
  return values;
}

Matrix Polynomials::to_chebyshev() const {
  Matrix result(size(), size());
  for (int i = 0; i < size(); ++i) {
    for (int j = 0; j < size(); ++j) {
      result(j, i) = static_cast<double>(series_[i][j]);
    }
  }
  return result;
}

Polynomials Polynomials::integrated() const {
  const int count = size();
  std::vector<Series> integrals(count + 1, Series(count + 1));
  integrals[0][0] = 1;
  for (int i = 0; i < count; ++i) {
    const auto term = [&](int j) { return j < count ? series_[i][j] : Wide{0}; };
    Series& integral = integrals[i + 1];
    for (int j = 1; j <= count; ++j) {
      // Half the usual formula, since dtau = dx / 2.
      integral[j] = ((j == 1 ? 2 : 1) * term(j - 1) - term(j + 1)) / (4 * j);
      integral[0] += j % 2 == 0 ? -integral[j] : integral[j];
    }
  }
  return Polynomials(std::move(integrals));
}

ReferenceBasis::ReferenceBasis(Basis family, int degree, std::vector<double> own_points)
    : kind(family),
      points(std::move(own_points)),
      plain(series_of(family, degree, points)),
      integrated(plain.integrated()),
      right_end(integrated.at_end(true)) {}

}  // namespace lsdae::detail
