#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace bench {

/// A value with its derivatives in N directions, which give IDA exact Jacobians.
template <std::size_t N>
struct Dual {
  double value = 0;
  std::array<double, N> slopes{};

  /// The result of an operation, from its partial derivatives.
  static Dual chain(double value, double by_a, const Dual& a, double by_b = 0, const Dual& b = {}) {
    Dual result{value};
    for (std::size_t i = 0; i < N; ++i) {
      result.slopes[i] = by_a * a.slopes[i] + by_b * b.slopes[i];
    }
    return result;
  }

  friend Dual operator+(const Dual& a, const Dual& b) { return chain(a.value + b.value, 1, a, 1, b); }
  friend Dual operator-(const Dual& a, const Dual& b) { return chain(a.value - b.value, 1, a, -1, b); }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return chain(a.value * b.value, b.value, a, a.value, b);
  }
  friend Dual operator+(const Dual& a, double b) { return {a.value + b, a.slopes}; }
  friend Dual operator-(const Dual& a, double b) { return {a.value - b, a.slopes}; }
  friend Dual operator*(double a, const Dual& b) { return chain(a * b.value, a, b); }
  friend Dual operator/(double a, const Dual& b) { return chain(a / b.value, -a / (b.value * b.value), b); }
  friend Dual sqrt(const Dual& a) { return chain(std::sqrt(a.value), 0.5 / std::sqrt(a.value), a); }
  friend Dual exp(const Dual& a) { return chain(std::exp(a.value), std::exp(a.value), a); }
};

}  // namespace bench
