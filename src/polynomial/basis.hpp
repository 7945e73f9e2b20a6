#pragma once

#include <lsdae/options.hpp>
#include <span>
#include <vector>

#include "polynomial/legendre.hpp"
#include "support/matrix.hpp"

namespace lsdae::detail {

/// Polynomials on [0, 1], each held as a series in T_j(2 tau - 1).
class Polynomials {
 public:
  using Series = std::vector<Wide>;

  Polynomials() = default;
  /// As many as each has terms.
  explicit Polynomials(std::vector<Series> series) : series_(std::move(series)) {}

  [[nodiscard]] int size() const { return static_cast<int>(series_.size()); }
  /// One row for each point, one column for each polynomial.
  [[nodiscard]] Matrix at(std::span<const double> points) const;
  /// Its transpose in plain arithmetic: many times faster, and a few rounding units less accurate.
  [[nodiscard]] Matrix quick_table(std::span<const double> points) const;
  /// Their values at 0 or at 1, with exact zeros.
  [[nodiscard]] std::vector<double> at_end(bool right) const;
  /// The matrix that takes coefficients to those of the Chebyshev series.
  [[nodiscard]] Matrix to_chebyshev() const;
  /// 1, and the integral from 0 of each.
  [[nodiscard]] Polynomials integrated() const;

 private:
  std::vector<Series> series_;
};

/// The basis on the reference interval. On an interval of length h, an undifferentiated unknown is
/// sum c_i p_i(tau), and a differentiated one is h sum c_i pbar_i(tau), with derivative sum c_(i+1) p_i(tau).
struct ReferenceBasis {
  /// `own_points` are the nodes of the Runge-Kutta basis. Throws InvalidInput unless there are none or N.
  ReferenceBasis(Basis family, int degree, std::vector<double> own_points = {});

  [[nodiscard]] int degree() const { return plain.size(); }

  Basis kind;
  std::vector<double> points;
  /// p_0 ... p_(N-1).
  Polynomials plain;
  /// pbar_0 ... pbar_N.
  Polynomials integrated;
  /// f = pbar(1). At 0, pbar is the first unit vector.
  std::vector<double> right_end;
};

}  // namespace lsdae::detail
