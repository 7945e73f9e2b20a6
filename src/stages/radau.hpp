#pragma once

#include <complex>
#include <span>
#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// The polynomials of a window, given by their increments Z at the N Radau nodes of (0, 1]. A differentiated
/// unknown has degree N and no increment at 0. Any other has degree N - 1. Each table maps the N increments
/// to something else (Hairer and Wanner, Solving ODEs II, sections IV.5 and IV.8).
struct Radau {
  /// The values of both kinds, and d/dtau, at some points.
  struct Table {
    std::vector<double> taus;
    Matrix plain;
    Matrix integrated;
    Matrix slopes;
  };

  explicit Radau(int node_count);
  [[nodiscard]] Table at(std::span<const double> taus) const;
  /// From values at the Gauss nodes to those of their polynomial at the points.
  [[nodiscard]] Matrix from_gauss(std::span<const double> taus) const;

  int degree;
  /// To the Legendre series of a polynomial of degree N - 1, and to that of d/dtau.
  Matrix series;
  Matrix slope_series;
  Table nodes;
  /// The N + 1 nodes of the least-squares problem.
  Table gauss;
  std::vector<double> gauss_weights;
  /// From values at those to the projection on degree N - 1, at the Radau nodes.
  Matrix projection;
  /// The highest Legendre polynomial of that degree at the Radau nodes, with the value 1 at tau = 0.
  std::vector<double> highest;
  /// To the value at 0 of the polynomial of degree N - 1.
  Matrix to_start;

  /// nodes.slopes = vectors L inverse_vectors. L has the block [a] for each real shift a, and [a -b; b a] for
  /// each shift a + ib.
  std::vector<std::complex<double>> shifts;
  Matrix vectors;
  Matrix inverse_vectors;
};

}  // namespace lsdae::detail
