#pragma once

#include <lsdae/extended_math.hpp>

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>

namespace lsdae::detail {

/// What a node of a formula does. The order is by the number of operands.
enum class Op : std::uint8_t {
  constant,
  time,
  unknown,

  /// The derivative of an operand that holds unknowns, and its values at the ends of the interval.
  prime,
  at_start,
  at_end,
  negate,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  exp,
  log,
  sqrt,
  abs,
  sign,
  step,
  erf,
  erfc,
  asinh,
  acosh,
  atanh,
  floor,
  /// Zero, but for an impulse where its operand is zero.
  dirac,

  add,
  subtract,
  multiply,
  /// A product that is zero where one factor has vanished, even if the other is not finite.
  gate,
  divide,
  power,
  min,
  max,
  atan2,
  /// A spline of the left operand, on the piece in which the right one lies.
  table,
  /// A spline of the left operand, which is time. In its gaps it is the right operand.
  patch,
  /// Has the value of its left operand, which is the derivative of its right one between the switches.
  /// It keeps the right one in view, since a jump there would be an impulse.
  piecewise,
};

constexpr int operands_of(Op op) { return (op >= Op::prime ? 1 : 0) + (op >= Op::add ? 1 : 0); }

constexpr bool is_variable(Op op) {
  return op == Op::unknown || op == Op::prime || op == Op::at_start || op == Op::at_end;
}

constexpr bool is_spline(Op op) { return op == Op::table || op == Op::patch; }

/// Whether the result can jump or kink although the operands are smooth.
constexpr bool is_switch(Op op) {
  return op == Op::abs || op == Op::sign || op == Op::step || op == Op::min || op == Op::max ||
         op == Op::floor || op == Op::dirac || op == Op::atan2 || is_spline(op);
}

/// Below this a factor counts as vanished. The reciprocal of a denominator that is about to overflow is.
inline constexpr double vanished = 1e-250;

inline double nearest_double(double x) { return x; }
inline double nearest_double(Extended x) { return x.high; }

template <class Real>
Real rounded(Extended number) {
  if constexpr (std::is_same_v<Real, double>) {
    return number.high;
  } else {
    return number;
  }
}

/// The sums and products of Extendeds make a NaN of an infinity, which `plain`, the result in double, keeps.
inline double unless_overflown(double result, double /*plain*/) { return result; }
inline Extended unless_overflown(Extended result, double plain) {
  const bool finite = std::abs(result.high) <= std::numeric_limits<double>::max();
  return {finite ? result.high : plain, finite ? result.low : 0};
}

template <class Real, class Arithmetic>
Real calculate(Real a, Arithmetic arithmetic, Real b) {
  return unless_overflown(arithmetic(a, b), arithmetic(nearest_double(a), nearest_double(b)));
}

template <class Real>
Real gated_product(Real a, Real b) {
  const Real product = calculate(a, std::multiplies(), b);
  const bool is_off = std::abs(nearest_double(a)) < vanished || std::abs(nearest_double(b)) < vanished;
  return is_off && !std::isfinite(nearest_double(product)) ? 0 : product;
}

/// Calls `use` with a function of two numbers that does `op`, so that a loop around it can be inlined.
/// The switches pass a NaN on, or they would hide a fault in their argument.
template <class Real, class Use>
auto with_function(Op op, const Use& use) {
  using std::asinh, std::acosh, std::atanh, std::atan2;
  using std::exp, std::log, std::sqrt, std::abs, std::erf, std::erfc, std::pow, std::floor;
  using std::sin, std::cos, std::tan, std::asin, std::acos, std::atan, std::sinh, std::cosh, std::tanh;
  // clang-format off
  switch (op) {
    case Op::negate:   return use([](Real a, Real) { return -a; });
    case Op::sin:      return use([](Real a, Real) { return sin(a); });
    case Op::cos:      return use([](Real a, Real) { return cos(a); });
    case Op::tan:      return use([](Real a, Real) { return tan(a); });
    case Op::asin:     return use([](Real a, Real) { return asin(a); });
    case Op::acos:     return use([](Real a, Real) { return acos(a); });
    case Op::atan:     return use([](Real a, Real) { return atan(a); });
    case Op::sinh:     return use([](Real a, Real) { return sinh(a); });
    case Op::cosh:     return use([](Real a, Real) { return cosh(a); });
    case Op::tanh:     return use([](Real a, Real) { return tanh(a); });
    case Op::exp:      return use([](Real a, Real) { return exp(a); });
    case Op::log:      return use([](Real a, Real) { return log(a); });
    case Op::sqrt:     return use([](Real a, Real) { return sqrt(a); });
    case Op::abs:      return use([](Real a, Real) { return abs(a); });
    case Op::sign:     return use([](Real a, Real) { return a > 0 ? Real(1) : (a < 0 ? Real(-1) : a); });
    case Op::step:     return use([](Real a, Real) { return a >= 0 ? Real(1) : (a < 0 ? Real(0) : a); });
    case Op::erf:      return use([](Real a, Real) { return erf(a); });
    case Op::erfc:     return use([](Real a, Real) { return erfc(a); });
    case Op::asinh:    return use([](Real a, Real) { return asinh(a); });
    case Op::acosh:    return use([](Real a, Real) { return acosh(a); });
    case Op::atanh:    return use([](Real a, Real) { return atanh(a); });
    case Op::floor:    return use([](Real a, Real) { return floor(a); });
    case Op::dirac:    return use([](Real, Real) { return Real(); });
    case Op::atan2:    return use([](Real a, Real b) { return atan2(a, b); });
    case Op::add:      return use([](Real a, Real b) { return calculate(a, std::plus(), b); });
    case Op::subtract: return use([](Real a, Real b) { return calculate(a, std::minus(), b); });
    case Op::multiply: return use([](Real a, Real b) { return calculate(a, std::multiplies(), b); });
    case Op::gate:     return use([](Real a, Real b) { return gated_product(a, b); });
    case Op::divide:   return use([](Real a, Real b) { return calculate(a, std::divides(), b); });
    case Op::power:    return use([](Real a, Real b) { return pow(a, b); });
    case Op::min:      return use([](Real a, Real b) { return a <= b || std::isnan(nearest_double(a)) ? a : b; });
    case Op::max:      return use([](Real a, Real b) { return a >= b || std::isnan(nearest_double(a)) ? a : b; });
    default:           return use([](Real a, Real) { return a; });
  }
  // clang-format on
}

template <class Real>
Real evaluate(Op op, Real left, Real right = 0) {
  return with_function<Real>(op, [&](const auto& function) { return function(left, right); });
}

}  // namespace lsdae::detail
