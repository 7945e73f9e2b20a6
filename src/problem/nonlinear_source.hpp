#pragma once

#include <lsdae/nonlinear.hpp>

#include "problem/equations.hpp"
#include "problem/nonlinear.hpp"

namespace lsdae::detail {

/// What stands behind a ResidualFunction: callbacks or compiled formulas.
class ResidualSource {
 public:
  virtual ~ResidualSource() = default;

  /// The source must outlive the result. Throws InvalidInput if it does not fit the sizes.
  [[nodiscard]] virtual std::unique_ptr<Equations> equations(int unknowns, int differentiated) const = 0;

  /// The Taylor coefficients of F and of its Jacobians along a curve, from those of the curve. All are
  /// laid out as `order + 1` times. False if the source has no derivatives.
  virtual bool taylor(double /*t*/, int /*order*/, States<double> /*curve*/, std::span<double> /*residual*/,
                      Jacobians& /*jacobians*/) const {
    return false;
  }

  [[nodiscard]] virtual std::vector<Feature> features(double /*start*/, double /*end*/) const { return {}; }

  /// Null if the function is absent.
  static const ResidualSource* of(const ResidualFunction& function) { return function.source_.get(); }
  static ResidualFunction wrap(std::shared_ptr<const ResidualSource> source) {
    ResidualFunction function;
    function.source_ = std::move(source);
    return function;
  }
};

/// What stands behind a NonlinearCondition g = 0. `ends` has the m values at the start, then those at the
/// end.
class ConditionSource {
 public:
  struct Tangent {
    Extended value;
    /// The derivatives of g by each of the `ends`.
    std::vector<double> gradient;
    double rounding = 0;
  };

  virtual ~ConditionSource() = default;

  /// These throw InvalidInput if the source does not fit the number of unknowns.
  [[nodiscard]] virtual Tangent tangent(std::span<const Extended> ends) const = 0;
  [[nodiscard]] virtual EndsUsed ends_used(int unknowns) const = 0;

  static const ConditionSource& of(const NonlinearCondition& condition) { return *condition.source_; }
  static NonlinearCondition wrap(std::shared_ptr<const ConditionSource> source, std::string text) {
    NonlinearCondition condition;
    condition.source_ = std::move(source);
    condition.text_ = std::move(text);
    return condition;
  }
};

}  // namespace lsdae::detail
