#pragma once

#include <vector>

#include "march/window_basis.hpp"
#include "problem/nonlinear.hpp"

namespace lsdae::detail {

/// The polynomials of one window, apart from any run: to linearize about, and to predict the next from.
class WindowCurve final : public Curve {
 public:
  WindowCurve() = default;
  /// All zero.
  explicit WindowCurve(BlockShape shape) : shape_(shape), numbers_(2 + shape.columns()) { numbers_[1] = 1; }
  /// It starts at these values. The differentiated unknowns have this slope, and the others are constant.
  WindowCurve(BlockShape shape, double start, double step, std::span<const double> values, double slope = 0);

  /// Takes coefficients as WindowBasis has them, of this shape.
  void assign(double start, double step, const double* c);

  [[nodiscard]] double start() const { return numbers_[0]; }
  [[nodiscard]] double step() const { return numbers_[1]; }
  /// All that may change, for sending.
  std::vector<double>& numbers() { return numbers_; }

  void taylor(double t, int order, std::span<double> coefficients) const override;

  /// Coefficients for another window, of any degree, that starts within this one or at its end. Beyond the
  /// end, each series is cut where its terms are smallest, since the higher ones grow explosively there.
  /// `table` only lends its memory.
  void predict(const WindowBasis& basis, double from, double length, double* c,
               std::vector<double>& table) const;

 private:
  [[nodiscard]] const double* coefficients_of(int unknown) const {
    return &numbers_[2 + shape_.first_column(unknown)];
  }
  /// The N terms of x or, if it is differentiated, of h x'.
  [[nodiscard]] const double* series_of(int unknown) const {
    return coefficients_of(unknown) + (unknown < shape_.differentiated ? 1 : 0);
  }
  [[nodiscard]] double differentiated_value(int unknown, const double* legendre) const;

  BlockShape shape_;
  /// The start, the step and the coefficients.
  std::vector<double> numbers_;
};

/// The problem linearized along the curve, on that window alone. Its conditions keep to the curve's start.
Problem linearized_on(const Problem& problem, const WindowCurve& curve);

}  // namespace lsdae::detail
