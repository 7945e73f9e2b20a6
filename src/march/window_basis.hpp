#pragma once

#include <lsdae/extended.hpp>

#include <span>
#include <vector>

#include "support/block_shape.hpp"
#include "support/matrix.hpp"

namespace lsdae::detail {

/// The polynomials of a window from t to t + h, where h may be negative. With tau from 0 to 1 and the
/// Legendre polynomials p_i(tau) = P_i(2 tau - 1),
///
///     x = c_0 p_0 + ... + c_(N-1) p_(N-1)                     if x is not differentiated,
///     x(t) = c_0  and  h x' = c_1 p_0 + ... + c_N p_(N-1)     if it is.
///
/// Functions are tabulated at the N + 1 Gauss nodes, followed by the two ends.
class WindowBasis : public BlockShape {
 public:
  explicit WindowBasis(BlockShape shape);

  [[nodiscard]] int nodes() const { return degree + 1; }
  [[nodiscard]] int points() const { return degree + 3; }
  [[nodiscard]] std::span<const double> taus() const { return taus_; }
  /// The roots of the quadrature weights.
  [[nodiscard]] std::span<const double> root_weights() const { return root_weights_; }
  /// One row for each p_i, and one for each polynomial of a differentiated unknown.
  [[nodiscard]] const Matrix& plain() const { return plain_; }
  [[nodiscard]] const Matrix& integrated() const { return integrated_; }

  /// x and x' at the points, from one window's coefficients. Unknown u starts at u * stride.
  void evaluate(const double* c, double step, std::size_t stride, double* values, double* derivatives) const;
  /// The same for the coefficients c + low.
  void evaluate(const double* c, const double* low, Extended step, std::size_t stride, Extended* values,
                Extended* derivatives) const;
  /// The same at any points, with their number as the stride. `table` only lends its memory.
  void evaluate_at(std::span<const double> taus, const double* c, double step, double* values,
                   double* derivatives, std::vector<double>& table) const;

  /// An upper bound on |x|, which is sharp where a few terms dominate.
  [[nodiscard]] double bound(const double* c, int unknown) const;
  /// The sum of the magnitudes of the terms of h x'. For a differentiated unknown.
  [[nodiscard]] double slope_bound(const double* c, int unknown) const;
  /// x and dx/dtau at an end.
  [[nodiscard]] double end_value(const double* c, int unknown, bool right) const;
  [[nodiscard]] double end_slope(const double* c, int unknown, bool right) const;
  [[nodiscard]] Extended end_value(const double* c, const double* low, int unknown, bool right) const;
  /// The two highest terms of the Legendre series through values at the nodes.
  [[nodiscard]] double tail_of(const double* values) const;

 private:
  std::vector<double> taus_;
  std::vector<double> root_weights_;
  Matrix plain_;
  Matrix integrated_;
  Matrix plain_low_;
  Matrix integrated_low_;
  /// max |polynomial|, for a differentiated unknown.
  std::vector<double> bounds_;
  Matrix tail_;
};

}  // namespace lsdae::detail
