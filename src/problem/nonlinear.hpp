#pragma once

#include <lsdae/problem.hpp>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "problem/conditions.hpp"
#include "problem/source.hpp"

/// What a solver needs of a nonlinear problem, beside its Equations. All of it serves linear ones too.
namespace lsdae::detail {

/// Whether the equations and the conditions are.
inline bool is_linear(const Problem& problem) {
  return !problem.residual && problem.nonlinear_conditions.empty();
}

/// For each unknown, whether the problem has a guess for it.
std::vector<bool> guessed_unknowns(const Problem& problem);
/// Sets values[u * times.size() + p] for those unknowns, and leaves the others as they are.
void apply_guess(const Problem& problem, std::span<const double> times, std::span<double> values);

/// The linear conditions, and after them the tangents of the nonlinear ones at these values of all
/// unknowns. At those values a tangent has the residual of its condition, to its `rounding`. Outside a
/// function's domain its value is NaN.
std::vector<SparseCondition> linearized_conditions(const Problem& problem, std::span<const Extended> at_start,
                                                   std::span<const Extended> at_end);

struct EndsUsed {
  bool start = false;
  bool end = false;
};
/// For each condition, in that order, the ends on whose values it depends.
std::vector<EndsUsed> ends_used(const Problem& problem);

/// The narrow pulses and fronts of the equations' data.
std::vector<Feature> features_of(const Problem& problem);

/// How a message names an equation, with its text and line if it comes from a file.
std::string describe_equation(const Problem& problem, int equation);

/// A function x(t) with all unknowns, about which a problem is linearized.
class Curve {
 public:
  virtual ~Curve() = default;

  /// Sets coefficients[u * (order + 1) + j] to the j-th derivative of unknown u at t, divided by j!.
  virtual void taylor(double t, int order, std::span<double> coefficients) const = 0;
  /// Sets values[u * times.size() + p] for all unknowns, and the derivatives of the differentiated ones
  /// alike. By default from `taylor`.
  virtual void evaluate(std::span<const double> times, std::span<double> values,
                        std::span<double> derivatives) const;
};

/// The linear problem in x whose A and B are the Jacobians along the curve, with q = A x' + B x - F, and
/// with the linearized conditions. Its solution is the next Newton iterate. All else is the problem's.
/// For formulas it has Taylor coefficients and extended data. It and its copies serve one thread.
Problem linearized(const Problem& problem, const std::shared_ptr<const Curve>& curve);

}  // namespace lsdae::detail
