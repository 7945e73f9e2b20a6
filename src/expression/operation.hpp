#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>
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

  add,
  subtract,
  multiply,
  /// A product that is zero where one factor has vanished, even if the other is not finite.
  gate,
  divide,
  power,
  min,
  max,
  /// Has the value of its left operand, which is the derivative of its right one between the switches.
  /// It keeps the right one in view, since a jump there would be an impulse.
  piecewise,
};

constexpr int operands_of(Op op) { return (op >= Op::prime ? 1 : 0) + (op >= Op::add ? 1 : 0); }

/// Whether the result can jump or kink although the operands are smooth.
constexpr bool is_switch(Op op) {
  return op == Op::abs || op == Op::sign || op == Op::step || op == Op::min || op == Op::max;
}

inline constexpr auto functions = std::to_array<std::pair<std::string_view, Op>>({
    {"sin", Op::sin},
    {"cos", Op::cos},
    {"tan", Op::tan},
    {"asin", Op::asin},
    {"acos", Op::acos},
    {"atan", Op::atan},
    {"sinh", Op::sinh},
    {"cosh", Op::cosh},
    {"tanh", Op::tanh},
    {"exp", Op::exp},
    {"log", Op::log},
    {"sqrt", Op::sqrt},
    {"abs", Op::abs},
    {"sign", Op::sign},
    {"step", Op::step},
    {"erf", Op::erf},
    {"min", Op::min},
    {"max", Op::max},
});

/// Below this a factor counts as vanished. The reciprocal of a denominator that is about to overflow is.
inline constexpr double vanished = 1e-250;

inline double gated_product(double a, double b) {
  const double product = a * b;
  return !std::isfinite(product) && (std::abs(a) < vanished || std::abs(b) < vanished) ? 0 : product;
}

/// Calls `use` with a function of two numbers that does `op`, so that a loop around it can be inlined.
/// The switches pass a NaN on, or they would hide a fault in their argument.
template <class Use>
auto with_function(Op op, const Use& use) {
  // clang-format off
  switch (op) {
    case Op::negate:   return use([](double a, double) { return -a; });
    case Op::sin:      return use([](double a, double) { return std::sin(a); });
    case Op::cos:      return use([](double a, double) { return std::cos(a); });
    case Op::tan:      return use([](double a, double) { return std::tan(a); });
    case Op::asin:     return use([](double a, double) { return std::asin(a); });
    case Op::acos:     return use([](double a, double) { return std::acos(a); });
    case Op::atan:     return use([](double a, double) { return std::atan(a); });
    case Op::sinh:     return use([](double a, double) { return std::sinh(a); });
    case Op::cosh:     return use([](double a, double) { return std::cosh(a); });
    case Op::tanh:     return use([](double a, double) { return std::tanh(a); });
    case Op::exp:      return use([](double a, double) { return std::exp(a); });
    case Op::log:      return use([](double a, double) { return std::log(a); });
    case Op::sqrt:     return use([](double a, double) { return std::sqrt(a); });
    case Op::abs:      return use([](double a, double) { return std::abs(a); });
    case Op::sign:     return use([](double a, double) { return a > 0 ? 1 : (a < 0 ? -1 : a); });
    case Op::step:     return use([](double a, double) { return a >= 0 ? 1 : (a < 0 ? 0 : a); });
    case Op::erf:      return use([](double a, double) { return std::erf(a); });
    case Op::add:      return use([](double a, double b) { return a + b; });
    case Op::subtract: return use([](double a, double b) { return a - b; });
    case Op::multiply: return use([](double a, double b) { return a * b; });
    case Op::gate:     return use([](double a, double b) { return gated_product(a, b); });
    case Op::divide:   return use([](double a, double b) { return a / b; });
    case Op::power:    return use([](double a, double b) { return std::pow(a, b); });
    case Op::min:      return use([](double a, double b) { return a <= b || std::isnan(a) ? a : b; });
    case Op::max:      return use([](double a, double b) { return a >= b || std::isnan(a) ? a : b; });
    default:           return use([](double a, double) { return a; });
  }
  // clang-format on
}

inline double evaluate(Op op, double left, double right = 0) {
  return with_function(op, [&](const auto& function) { return function(left, right); });
}

}  // namespace lsdae::detail
