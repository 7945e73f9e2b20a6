#pragma once

#include <lsdae/extended.hpp>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "support/rounding.hpp"

namespace lsdae::detail {

/// The Jacobian of a function by central differences. It keeps its memory for the next call.
template <class Real>
class Differences {
 public:
  /// Sets jacobian[i * x.size() + j] to the derivative of f_i by x_j, where function(x, f) fills f.
  /// `sizes` are those of the arguments nearby, and may be zero.
  template <class Function>
  void take(const Function& function, std::span<Real> x, std::span<const double> sizes,
            std::span<double> jacobian) {
    const std::size_t columns = x.size();
    const std::size_t rows = jacobian.size() / columns;
    for (std::vector<Real>* values : {&centre_, &above_, &below_}) {
      values->resize(rows);
    }
    function(x, centre_);
    terms_.resize(rows);
    std::ranges::transform(centre_, terms_.begin(), [](Extended f) { return std::abs(f.high); });
    for (std::size_t j = 0; j < columns; ++j) {
      difference(function, x, j, sizes[j] > 0 ? sizes[j] : 1, [&](std::size_t i, double slope) {
        jacobian[i * columns + j] = slope;
        terms_[i] += std::abs(slope) * sizes[j];
      });
    }
    // A step in proportion to a tiny argument is lost beside the other terms of a row. One of size 1 is not.
    for (std::size_t j = 0; j < columns; ++j) {
      if (sizes[j] > 0 && sizes[j] < tiny) {
        difference(function, x, j, 1, [&](std::size_t i, double slope) {
          double& entry = jacobian[i * columns + j];
          const double noise = noise_units * rounding * terms_[i] / (relative_step() * sizes[j]);
          entry = std::abs(entry) * tiny * tiny < noise && std::abs(slope - entry) <= noise ? slope : entry;
        });
      }
    }
  }

 private:
  static constexpr double rounding = std::is_same_v<Real, double> ? double_rounding : extended_rounding;
  static constexpr double tiny = 1e-3;
  static constexpr double noise_units = 4;
  /// It balances the rounding against the error of the rule.
  static double relative_step() { return std::cbrt(rounding); }

  /// At the end of a domain the difference is one-sided.
  template <class Function, class Use>
  void difference(const Function& function, std::span<Real> x, std::size_t j, double size, const Use& use) {
    const Real centre = x[j];
    const Real high = x[j] = centre + relative_step() * size;
    function(x, above_);
    const Real low = x[j] = centre - relative_step() * size;
    function(x, below_);
    x[j] = centre;
    const auto slope = [](Real rise, Real run) { return Extended(rise).high / Extended(run).high; };
    for (std::size_t i = 0; i < centre_.size(); ++i) {
      double best = slope(above_[i] - below_[i], high - low);
      best = std::isfinite(best) ? best : slope(above_[i] - centre_[i], high - centre);
      use(i, std::isfinite(best) ? best : slope(centre_[i] - below_[i], centre - low));
    }
  }

  std::vector<Real> centre_;
  std::vector<Real> above_;
  std::vector<Real> below_;
  std::vector<double> terms_;
};

}  // namespace lsdae::detail
