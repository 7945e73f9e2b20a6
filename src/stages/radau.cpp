#include "stages/radau.hpp"

#include <cmath>

#include "polynomial/legendre.hpp"
#include "polynomial/nodes.hpp"
#include "support/decompositions.hpp"
#include "support/eigenvalues.hpp"

namespace lsdae::detail {
namespace {

/// P_i(2 tau - 1) for i < count, or their integrals from 0, with a row for each point.
Matrix legendre_table(std::span<const double> taus, int count, bool integrated) {
  Matrix table(static_cast<int>(taus.size()), count);
  for (int p = 0; p < table.rows(); ++p) {
    const std::vector<Extended> values = extended_legendre(count + 1, taus[p]);
    for (int i = 0; i < count; ++i) {
      table(p, i) = !integrated ? values[i].high
                    : i == 0    ? taus[p]
                                : ((values[i + 1] - values[i - 1]) / (4 * i + 2)).high;
    }
  }
  return table;
}

/// The real part of an eigenvector, and then minus its imaginary part, by inverse iteration.
std::vector<double> eigenvector(const Matrix& a, std::complex<double> value) {
  constexpr double near = 1 + 1e-7;
  constexpr int steps = 4;
  const int n = a.rows();
  Matrix shifted(2 * n, 2 * n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      shifted(i, j) = shifted(n + i, n + j) = a(i, j) - (i == j ? near * value.real() : 0);
    }
    shifted(i, n + i) = -value.imag();
    shifted(n + i, i) = value.imag();
  }
  const Matrix resolvent = inverse(shifted);
  std::vector<double> vector(2 * n);
  vector[0] = 1;
  for (int step = 0; step < steps; ++step) {
    vector = resolvent * vector;
    const double length = std::sqrt(dot(vector, vector));
    for (double& entry : vector) {
      entry /= length;
    }
  }
  return vector;
}

}  // namespace

Radau::Radau(int node_count) : degree(node_count), vectors(degree, degree) {
  const std::vector<double> taus = make_nodes(Nodes::radau, degree);
  series = inverse(legendre_table(taus, degree, false));
  slope_series = inverse(legendre_table(taus, degree, true));
  nodes = at(taus);
  const Rule rule = gauss_rule(degree + 1);
  gauss = at(rule.nodes);
  gauss_weights = rule.weights;
  to_start = at(std::vector{0.0}).plain;

  Matrix truncated = legendre_table(taus, degree + 1, false);
  for (int p = 0; p < degree; ++p) {
    truncated(p, degree) = 0;
    highest.push_back(truncated(p, degree - 1) * (degree % 2 == 1 ? 1 : -1));
  }
  projection = truncated * inverse(legendre_table(gauss.taus, degree + 1, false));

  int column = 0;
  const std::vector<std::complex<double>> values = *eigenvalues(nodes.slopes);
  for (const std::complex<double> value : values) {
    if (value.imag() >= 0) {
      shifts.push_back(value);
      const std::vector<double> parts = eigenvector(nodes.slopes, value);
      for (int part = 0; part < (value.imag() > 0 ? 2 : 1); ++part, ++column) {
        for (int p = 0; p < degree; ++p) {
          vectors(p, column) = parts[part * degree + p];
        }
      }
    }
  }
  inverse_vectors = inverse(vectors);
}

Radau::Table Radau::at(std::span<const double> taus) const {
  const Matrix plain = legendre_table(taus, degree, false);
  return {{taus.begin(), taus.end()},
          plain * series,
          legendre_table(taus, degree, true) * slope_series,
          plain * slope_series};
}

Matrix Radau::from_gauss(std::span<const double> taus) const {
  return legendre_table(taus, degree + 1, false) * inverse(legendre_table(gauss.taus, degree + 1, false));
}

}  // namespace lsdae::detail
