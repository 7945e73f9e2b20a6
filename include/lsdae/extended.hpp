#pragma once

#include <cmath>
#include <compare>

namespace lsdae {

/// A double-double number: the unevaluated sum of two doubles, good for about 31 digits. `high` is the
/// nearest double. The algorithms are those of Joldes, Muller and Popescu, ACM TOMS 44 (2017), and do not
/// survive -ffast-math. Nothing here is collective.
struct Extended {
  double high = 0;
  double low = 0;

  constexpr Extended() = default;
  constexpr Extended(double value) : high(value) {}
  /// `rest` must be within half a rounding unit of `nearest`. Otherwise add the two.
  constexpr Extended(double nearest, double rest) : high(nearest), low(rest) {}

  friend constexpr auto operator<=>(const Extended&, const Extended&) = default;
};

namespace detail {

/// a + b without error, if |a| >= |b|.
inline Extended ordered_sum(double a, double b) {
  const double sum = a + b;
  return {sum, b - (sum - a)};
}

/// a + b without error.
inline Extended exact_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

/// a b without error.
inline Extended exact_product(double a, double b) {
  const double product = a * b;
  return {product, std::fma(a, b, -product)};
}

}  // namespace detail

inline Extended operator-(Extended x) { return {-x.high, -x.low}; }

inline Extended operator+(Extended x, Extended y) {
  const Extended highs = detail::exact_sum(x.high, y.high);
  const Extended lows = detail::exact_sum(x.low, y.low);
  const Extended partial = detail::ordered_sum(highs.high, highs.low + lows.high);
  return detail::ordered_sum(partial.high, partial.low + lows.low);
}

inline Extended operator-(Extended x, Extended y) { return x + -y; }

inline Extended operator*(Extended x, Extended y) {
  const Extended product = detail::exact_product(x.high, y.high);
  return detail::ordered_sum(product.high, product.low + (x.high * y.low + x.low * y.high));
}

inline Extended operator/(Extended x, Extended y) {
  const double quotient = x.high / y.high;
  return detail::ordered_sum(quotient, (x - y * quotient).high / y.high);
}

inline Extended& operator+=(Extended& x, Extended y) { return x = x + y; }
inline Extended& operator-=(Extended& x, Extended y) { return x = x - y; }
inline Extended& operator*=(Extended& x, Extended y) { return x = x * y; }
inline Extended& operator/=(Extended& x, Extended y) { return x = x / y; }

}  // namespace lsdae
