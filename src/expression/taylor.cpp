#include <algorithm>
#include <limits>
#include <numeric>

#include "expression/program.hpp"

namespace lsdae::detail {
namespace {

/// The recurrences follow from comparing coefficients in the differential equation of each function.
template <class Real>
class Arithmetic {
 public:
  /// A truncated Taylor series. One that is known to be constant nearby has only its first coefficient.
  using Series = std::vector<Real>;

  explicit Arithmetic(int order) : length_(order + 1) {}

  [[nodiscard]] Series apply(Op op, const Series& u, const Series& v) const {
    const Real value = evaluate(op, u[0], v[0]);
    const bool absorbed = (op == Op::multiply || op == Op::gate) && (is_zero(u) || is_zero(v));
    if ((u.size() == 1 && v.size() == 1) || absorbed || op == Op::step || op == Op::sign || op == Op::floor ||
        op == Op::dirac) {
      return {value};
    }
    Series result = operands_of(op) == 2 ? binary(op, u, v, value) : unary(op, u, value);
    result[0] = value;
    if (op == Op::gate && std::min(size_of(u), size_of(v)) < vanished &&
        std::max(size_of(u), size_of(v)) > 1 / vanished) {
      return {value};
    }
    return result;
  }

  /// By Horner's rule in u - u[0].
  [[nodiscard]] Series compose(Op op, const SplineOperation& operation, const Series& u,
                               const Series& v) const {
    const auto& [spline, order] = operation;
    const std::size_t piece = spline->piece_at(SplineOperation::chooser(op, u, v)[0]);
    if (spline->is_gap(piece)) {
      return v;
    }
    Series change = u;
    change[0] = 0;
    Series f{0};
    const int last = u.size() == 1 ? 0 : std::min(length_, spline->terms - order) - 1;
    for (int j = last; j >= 0; --j) {
      f = j == last ? f : product(product(f, change), {Real(1) / (j + 1)});
      f[0] = spline->derivative(piece, order + j, u[0]);
    }
    return f;
  }

 private:
  static double size_of(const Series& u) { return std::abs(nearest_double(u[0])); }
  static bool is_zero(const Series& u) { return u.size() == 1 && u[0] == 0; }
  static Real at(const Series& u, int j) { return j < std::ssize(u) ? u[j] : 0; }

  /// The j-th coefficient of f, where f' = g u'. It needs those of g below j.
  static Real chain(const Series& g, const Series& u, int j) {
    Real sum = 0;
    for (int i = 1; i <= j; ++i) {
      sum += i * at(u, i) * at(g, j - i);
    }
    return sum / j;
  }

  [[nodiscard]] Series integral(const Series& g, const Series& u) const {
    Series f(length_);
    for (int j = 1; j < length_; ++j) {
      f[j] = chain(g, u, j);
    }
    return f;
  }

  [[nodiscard]] Series sum(const Series& u, double factor, const Series& v) const {
    Series f(length_);
    for (int j = 0; j < length_; ++j) {
      f[j] = at(u, j) + factor * at(v, j);
    }
    return f;
  }

  [[nodiscard]] Series product(const Series& u, const Series& v) const {
    Series f(length_);
    for (int i = 0; i < std::ssize(u); ++i) {
      for (int j = 0; j < std::ssize(v) && i + j < length_; ++j) {
        f[i + j] += u[i] * v[j];
      }
    }
    return f;
  }

  [[nodiscard]] Series quotient(const Series& u, const Series& v) const {
    Series f(length_);
    // Where the denominator is about to overflow, as in a steep logistic front, the quotient has vanished.
    if (size_of(v) > 1 / vanished && size_of(u) / size_of(v) < vanished) {
      return f;
    }
    for (int j = 0; j < length_; ++j) {
      f[j] = at(u, j);
      for (int i = 1; i <= j && i < std::ssize(v); ++i) {
        f[j] -= v[i] * f[j - i];
      }
      f[j] /= v[0];
    }
    return f;
  }

  [[nodiscard]] Series exponential(const Series& u, Real value) const {
    Series f = starting_with(value);
    for (int j = 1; j < length_; ++j) {
      f[j] = chain(f, u, j);
    }
    return f;
  }

  /// A series of which only the value is known so far.
  [[nodiscard]] Series starting_with(Real value) const { return sum({value}, 0, {0}); }

  /// f, where f' = g u' and g' = sign f u'.
  [[nodiscard]] Series wave(const Series& u, Real value, Real slope, double sign) const {
    Series f = starting_with(value);
    Series g = starting_with(slope);
    for (int j = 1; j < length_; ++j) {
      f[j] = chain(g, u, j);
      g[j] = sign * chain(f, u, j);
    }
    return f;
  }

  /// f, where f' = (1 + sign f^2) u', and that factor starts as `slope`.
  [[nodiscard]] Series tangent(const Series& u, Real value, Real slope, double sign) const {
    Series f = starting_with(value);
    Series factor = starting_with(slope);
    for (int j = 1; j < length_; ++j) {
      f[j] = chain(factor, u, j);
      factor[j] = sign * std::inner_product(f.begin(), f.begin() + j + 1, f.rend() - j - 1, Real());
    }
    return f;
  }

  [[nodiscard]] Series power(const Series& u, Real exponent) const {
    if (exponent > 0 && exponent < length_ && exponent == evaluate(Op::floor, exponent)) {
      // The recurrence below divides by u, and so loses all accuracy near its zeros.
      Series f = u;
      for (int i = 1; i < exponent; ++i) {
        f = product(f, u);
      }
      return f;
    }
    Series f(length_);
    f[0] = evaluate(Op::power, u[0], exponent);
    for (int j = 1; j < length_; ++j) {
      if (u[0] == 0) {
        f[j] = j < exponent ? 0 : std::numeric_limits<double>::quiet_NaN();
        continue;
      }
      for (int i = 1; i <= j; ++i) {
        f[j] += (exponent * i - (j - i)) * at(u, i) * f[j - i];
      }
      f[j] /= j * u[0];
    }
    return f;
  }

  [[nodiscard]] Series logarithm(const Series& u) const {
    Series f = integral(quotient({1}, u), u);
    f[0] = evaluate(Op::log, u[0]);
    return f;
  }

  [[nodiscard]] Series unary(Op op, const Series& u, Real value) const {
    switch (op) {
      case Op::negate:
        return sum({0}, -1, u);
      case Op::sin:
        return wave(u, value, evaluate(Op::cos, u[0]), -1);
      case Op::cos:
        return wave(u, value, -evaluate(Op::sin, u[0]), -1);
      case Op::sinh:
        return wave(u, value, evaluate(Op::cosh, u[0]), 1);
      case Op::cosh:
        return wave(u, value, evaluate(Op::sinh, u[0]), 1);
      case Op::tan:
        return tangent(u, value, 1 + value * value, 1);
      case Op::tanh:
        return tangent(u, value, evaluate<Real>(Op::power, evaluate(Op::cosh, u[0]), -2), -1);
      case Op::asin:
      case Op::acos:
        return integral(product({op == Op::asin ? 1.0 : -1.0}, power(sum({1}, -1, product(u, u)), -0.5)), u);
      case Op::atan:
        return integral(quotient({1}, sum({1}, 1, product(u, u))), u);
      case Op::exp:
        return exponential(u, value);
      case Op::log:
        return logarithm(u);
      case Op::sqrt:
        return power(u, 0.5);
      case Op::asinh:
      case Op::acosh:
        return integral(power(sum({op == Op::asinh ? 1.0 : -1.0}, 1, product(u, u)), -0.5), u);
      case Op::atanh:
        return integral(quotient({1}, sum({1}, -1, product(u, u))), u);
      case Op::erf:
      case Op::erfc: {
        const Real factor = (op == Op::erf ? 2 : -2) / evaluate(Op::sqrt, rounded<Real>(extended_pi));
        return integral(exponential(sum({0}, -1, product(u, u)), factor * evaluate(Op::exp, -u[0] * u[0])),
                        u);
      }
      case Op::abs:
        return binary(Op::max, u, sum({0}, -1, u), value);
      default:
        return u;
    }
  }

  [[nodiscard]] Series binary(Op op, const Series& u, const Series& v, Real value) const {
    switch (op) {
      case Op::add:
      case Op::subtract:
        return sum(u, op == Op::add ? 1 : -1, v);
      case Op::multiply:
      case Op::gate:
        return product(u, v);
      case Op::divide:
        return quotient(u, v);
      case Op::power:
        return v.size() == 1 ? power(u, v[0]) : exponential(product(v, logarithm(u)), value);
      case Op::atan2: {
        const Series square = sum(product(u, u), 1, product(v, v));
        return sum(integral(quotient(v, square), u), -1, integral(quotient(u, square), v));
      }
      default:
        // The first coefficient that differs tells which is larger just to the right.
        return (sum(u, -1, v) < Series(length_)) == (op == Op::min) ? u : v;
    }
  }

  int length_;
};

/// The registers at the end. Those of the inputs come filled.
template <class Real>
void expand(const Program& program, Real t, double unit, int order,
            std::vector<std::vector<Real>>& registers) {
  using Series = std::vector<Real>;
  const Arithmetic<Real> arithmetic(order);
  Series left_number(1);
  Series right_number(1);
  for (const Program::Instruction& instruction : program.instructions) {
    left_number[0] = rounded<Real>(instruction.left.number);
    right_number[0] = rounded<Real>(instruction.right.number);
    const Series& u = instruction.left.place < 0 ? left_number : registers[instruction.left.place];
    const Series& v = instruction.right.place < 0 ? right_number : registers[instruction.right.place];
    if (instruction.op == Op::time) {
      registers[instruction.result] = order == 0 ? Series{t} : Series{t, unit};
    } else if (is_spline(instruction.op)) {
      registers[instruction.result] = arithmetic.compose(instruction.op, instruction.spline, u, v);
    } else {
      registers[instruction.result] = arithmetic.apply(instruction.op, u, v);
    }
    if (instruction.cosine >= 0) {
      registers[instruction.cosine] = arithmetic.apply(Op::cos, u, v);
    }
  }
}

}  // namespace

void run_taylor(const Program& program, double t, int order, std::span<double> coefficients,
                std::span<const double> inputs) {
  const std::size_t length = order + 1;
  std::vector<std::vector<double>> registers(program.registers);
  for (int i = 0; i < program.inputs; ++i) {
    const std::span<const double> series = inputs.subspan(i * length, length);
    const bool is_constant = std::ranges::all_of(series.subspan(1), [](double term) { return term == 0; });
    registers[program.outputs + i].assign(series.begin(), is_constant ? series.begin() + 1 : series.end());
  }
  expand(program, t, 1, order, registers);
  std::ranges::fill(coefficients, 0);
  for (int f = 0; f < program.outputs; ++f) {
    std::ranges::copy(registers[f], coefficients.begin() + f * length);
  }
}

std::vector<Extended> extended_taylor(const Program& program, Extended t, double unit, int order) {
  std::vector<std::vector<Extended>> registers(program.registers);
  expand(program, t, unit, order, registers);
  registers[0].resize(order + 1);
  return registers[0];
}

std::vector<Extended> series_of(Op op, const std::vector<Extended>& operand) {
  return Arithmetic<Extended>(static_cast<int>(operand.size()) - 1).apply(op, operand, {0});
}

}  // namespace lsdae::detail
