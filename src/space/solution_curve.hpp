#pragma once

#include <memory>
#include <span>
#include <vector>

#include "problem/nonlinear.hpp"
#include "space/solution_data.hpp"

namespace lsdae::detail {

/// A copy of a solution that every rank holds whole, so that a problem can be linearized along it at any time
/// without communication. Outside its mesh it is constant.
class SolutionCurve final : public Curve {
 public:
  /// Collective.
  explicit SolutionCurve(const SolutionData& solution);

  void taylor(double t, int order, std::span<double> coefficients) const override;
  void evaluate(std::span<const double> times, std::span<double> values,
                std::span<double> derivatives) const override;

  /// All points of the mesh.
  [[nodiscard]] const std::vector<double>& points() const { return points_; }

 private:
  /// The interval that holds t, and the place in it, from -1 to 1.
  [[nodiscard]] std::pair<std::size_t, double> locate(double t) const;
  [[nodiscard]] std::span<const double> series(std::size_t interval, std::size_t unknown) const {
    return std::span(series_).subspan((interval * unknowns_ + unknown) * terms_, terms_);
  }

  std::size_t unknowns_;
  std::size_t terms_;
  std::vector<double> points_;
  /// A Chebyshev series for each interval and unknown.
  std::vector<double> series_;
};

/// This rank's coefficients of the function that interpolates a curve, or for a differentiated unknown its
/// derivative, at Gauss nodes. The space must have the Legendre basis. Not collective.
std::vector<double> interpolate(const Space& space, const Curve& curve);

}  // namespace lsdae::detail
