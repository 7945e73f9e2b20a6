// Table-driven reduction for exp, sin and cos (Tang, ACM TOMS 15, 1989), and one Newton step from the
// double for their inverses. The QD library has most of these, but prints outside a domain, and fails on
// overflow and on infinities.
#include <lsdae/extended_math.hpp>

#include <algorithm>
#include <array>
#include <cstdint>

#include "support/fused.hpp"

namespace lsdae {
namespace {

using detail::exact_product;
using detail::exact_sum;
using detail::ordered_sum;

/// A constant in 159 bits, so that large multiples of it are still good to 106.
using Triple = std::array<double, 3>;
constexpr Triple long_pi{extended_pi.high, extended_pi.low, -0x1.f1976b7ed8fbcp-109};
constexpr Triple long_ln2{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56, 0x1.7b57a079a1934p-111};
constexpr Extended ln2{long_ln2[0], long_ln2[1]};
constexpr Extended two_by_root_pi{0x1.20dd750429b6dp+0, 0x1.1ae3a914fed80p-56};
constexpr Extended by_6{0x1.5555555555555p-3, 0x1.5555555555555p-57};
constexpr Extended by_24{0x1.5555555555555p-5, 0x1.5555555555555p-59};
constexpr Extended by_120{0x1.1111111111111p-7, 0x1.1111111111111p-63};

// The tables have this many steps in a right angle, and in a doubling.
constexpr int steps = 256;
// The series of the tables' entries converge to rounding within this many terms.
constexpr int table_terms = 28;
// Beyond these, the number of steps in an angle is no exact double, and exp is no normal one.
constexpr double largest_angle = 1e13;
constexpr double largest_exponent = 709.7;
// Beyond these, exp(-2x) and 1/x^2 are lost beside 1.
constexpr double flat_exponential = 40;
constexpr double flat_square = 1e17;

Extended scaled(Extended x, double power_of_two) { return {x.high * power_of_two, x.low * power_of_two}; }
Extended shifted(Extended x, int bits) { return {std::ldexp(x.high, bits), std::ldexp(x.low, bits)}; }
Extended with_sign_of(Extended x, Extended size) { return x.high < 0 ? -size : size; }

/// a + b, where b is too small to cancel a.
Extended plus_small(Extended a, Extended b) {
  const Extended sum = ordered_sum(a.high, b.high);
  return ordered_sum(sum.high, sum.low + (a.low + b.low));
}

/// x - count * unit, where that is the multiple nearest to x.
Extended reduced(Extended x, double count, const Triple& unit) {
  const Extended first = exact_product(count, unit[0]);
  const Extended second = exact_product(count, unit[1]);
  return exact_sum(x.high - first.high, x.low) - exact_sum(first.low, second.high) -
         (second.low + count * unit[2]);
}

/// exp(j ln(2) / steps) - 1 for |j| <= steps / 2, and the sines of the steps in a right angle.
struct Tables {
  Tables() {
    std::array<Extended, table_terms + 1> reciprocals;
    for (int n = 1; n <= table_terms; ++n) {
      reciprocals[n] = Extended(1) / n;
    }
    for (int j = 0; j <= steps / 2; ++j) {
      const Extended exponent = ln2 * (1.0 * j / steps);
      const Extended angle = extended_pi * (0.5 * j / steps);
      Extended growth = 0;
      std::array<Extended, 2> waves{1, 1};
      for (int n = table_terms; n >= 1; --n) {
        growth = (growth + 1) * (exponent * reciprocals[n]);
        if (n >= 2) {
          waves[n % 2] = 1 - waves[n % 2] * (angle * angle * (reciprocals[n] * reciprocals[n - 1]));
        }
      }
      growths[steps / 2 + j] = growth;
      growths[steps / 2 - j] = -growth / (growth + 1);
      sines[j] = angle * waves[1];
      sines[steps - j] = waves[0];
    }
  }

  std::array<Extended, steps + 1> growths;
  std::array<Extended, steps + 1> sines;
};

const Tables& tables() {
  static const Tables once;
  return once;
}

/// exp(x) = 2^doublings (1 + growth), where |growth| < 0.42.
struct Exponential {
  Extended growth;
  int doublings = 0;
};

LSDAE_ALSO_FUSED Exponential exponential(Extended x, const Tables& table) {
  const double count = std::rint(x.high * (steps / ln2.high));
  const Extended r = reduced(x, count / steps, long_ln2);
  const double h = r.high;
  const double tail = h * (1.0 / 720 + h * (1.0 / 5040 + h * (1.0 / 40320 + h * (1.0 / 362880))));
  const Extended inner = plus_small(by_6, r * plus_small(by_24, r * plus_small(by_120, tail)));
  const Extended rest = plus_small(r, r * r * plus_small(0.5, r * inner));
  const int from_half = static_cast<int>(count) + steps / 2;
  const int position = from_half & (steps - 1);
  const Extended entry = table.growths[position];
  return {entry + plus_small(rest, entry * rest), (from_half - position) / steps};
}

/// exp(x) - 1, for a moderate x.
Extended growth_of(Extended x) {
  const auto [growth, doublings] = exponential(x, tables());
  return doublings == 0 ? growth : shifted(plus_small(1, growth), doublings) - 1;
}

LSDAE_ALSO_FUSED SineAndCosine waves_of(Extended x, const Tables& table) {
  const double count = std::rint(x.high * (2 * steps / extended_pi.high));
  const Extended r = reduced(x, count / (2 * steps), long_pi);
  const Extended square = -(r * r);
  const double h = square.high;
  const double odd_tail = h * (1.0 / 5040 + h * (1.0 / 362880 + h * (1.0 / 39916800)));
  const double even_tail = h * (1.0 / 720 + h * (1.0 / 40320 + h * (1.0 / 3628800)));
  const Extended sine = plus_small(r, r * square * plus_small(by_6, square * plus_small(by_120, odd_tail)));
  const Extended drop = square * plus_small(0.5, square * plus_small(by_24, even_tail));

  const auto around = static_cast<int>(static_cast<std::int64_t>(count) & (4 * steps - 1));
  const Extended s = table.sines[around % steps];
  const Extended c = table.sines[steps - around % steps];
  const SineAndCosine first{plus_small(s, s * drop) + c * sine, plus_small(c, c * drop) - s * sine};
  const SineAndCosine turned = around / steps % 2 == 0 ? first : SineAndCosine{first.cosine, -first.sine};
  return around < 2 * steps ? turned : SineAndCosine{-turned.sine, -turned.cosine};
}

/// log(1 + x), for a moderate x.
Extended log_of_growth(Extended x) {
  const double guess = std::log1p(x.high);
  const Extended growth = growth_of(guess);
  const Extended step = (x - growth) / (1 + growth.high);
  return plus_small(guess, step - 0.5 * step.high * step.high);
}

/// erf by its Taylor series, for |x| < 1.
Extended error_series(Extended x) {
  Extended term = x;
  Extended sum = x;
  for (int n = 1; std::abs(term.high) > 1e-33 * std::abs(x.high); ++n) {
    term = -(term * x * x) / n;
    sum += term / (2 * n + 1);
  }
  return two_by_root_pi * sum;
}

/// erfc for x >= 1, by the trapezoidal rule with the residue of its pole (Chiarella and Reichel, Math.
/// Comp. 22, 1968). The rule's error is exp(-(pi / spacing)^2).
Extended error_tail(Extended x) {
  constexpr double spacing = 11.0 / 32;
  constexpr int terms = 26;
  static const auto weights = [] {
    std::array<Extended, terms> bell;
    for (int n = 0; n < terms; ++n) {
      bell[n] = n == 0 ? 1 : 2 * exp(Extended(-n * n * spacing * spacing));
    }
    return bell;
  }();
  const Extended square = x * x;
  Extended sum = 0;
  for (int n = terms - 1; n >= 0; --n) {
    sum += weights[n] / (square + n * n * spacing * spacing);
  }
  const Extended rule = exp(-square) * (x * spacing / extended_pi * sum);
  return x.high < extended_pi.high / spacing ? rule - 2 / growth_of(2 * extended_pi * x / spacing) : rule;
}

bool is_positive_and_finite(Extended x) { return x.high > 0 && std::isfinite(x.high); }

}  // namespace

Extended floor(Extended x) {
  const double whole = std::floor(x.high);
  return whole == x.high && std::isfinite(whole) ? ordered_sum(whole, std::floor(x.low)) : whole;
}

Extended sqrt(Extended x) {
  const double root = std::sqrt(x.high);
  return is_positive_and_finite(x) ? ordered_sum(root, (std::fma(-root, root, x.high) + x.low) / (2 * root))
                                   : root;
}

Extended pow(Extended base, Extended exponent) {
  // Up to here, products lose less than the logarithm would.
  constexpr double largest_product = 64;
  const bool whole = floor(exponent) == exponent;
  const double nearest = std::pow(base.high, exponent.high);
  if (!std::isnormal(nearest) || !std::isfinite(base.high * exponent.high) || base.high == 0) {
    return nearest;
  }
  if (whole && std::abs(exponent.high) <= largest_product) {
    Extended product = 1;
    base = exponent.high < 0 ? 1 / base : base;
    for (auto rest = static_cast<unsigned>(std::abs(exponent.high)); rest != 0; rest /= 2) {
      product = rest % 2 == 1 ? product * base : product;
      base *= base;
    }
    return product;
  }
  return with_sign_of(nearest, exp(exponent * log(abs(base))));
}

Extended exp(Extended x) {
  if (!(std::abs(x.high) < largest_exponent)) {
    return std::exp(x.high);
  }
  const auto [growth, doublings] = exponential(x, tables());
  return shifted(plus_small(1, growth), doublings);
}

Extended log(Extended x) {
  if (!is_positive_and_finite(x)) {
    return std::log(x.high);
  }
  int doublings = 0;
  const double fraction = std::frexp(x.high, &doublings);
  doublings -= fraction < 0.7 ? 1 : 0;
  return ln2 * doublings + log_of_growth(shifted(x, -doublings) - 1);
}

Extended log10(Extended x) {
  static const Extended ln10 = log(Extended(10));
  return is_positive_and_finite(x) ? log(x) / ln10 : std::log10(x.high);
}

SineAndCosine sin_cos(Extended x) {
  if (std::abs(x.high) < largest_angle) {
    return waves_of(x, tables());
  }
  const auto [s, c] = std::pair(std::sin(x.high), std::cos(x.high));
  return {s * std::cos(x.low) + c * std::sin(x.low), c * std::cos(x.low) - s * std::sin(x.low)};
}

Extended tan(Extended x) {
  const auto [sine, cosine] = sin_cos(x);
  return sine / cosine;
}

Extended asin(Extended x) { return atan2(x, sqrt((1 - x) * (1 + x))); }
Extended acos(Extended x) { return atan2(sqrt((1 - x) * (1 + x)), x); }
Extended atan(Extended x) { return atan2(x, 1); }

Extended atan2(Extended y, Extended x) {
  const double guess = std::atan2(y.high, x.high);
  const double size = std::max(std::abs(y.high), std::abs(x.high));
  if (std::isnan(guess) || !is_positive_and_finite(size)) {
    return extended_pi * (std::rint(4 * guess / extended_pi.high) / 4);
  }
  x = shifted(x, -std::ilogb(size));
  y = shifted(y, -std::ilogb(size));
  const auto [sine, cosine] = sin_cos(guess);
  return guess + (y * cosine - x * sine) / (x * cosine + y * sine);
}

Extended sinh(Extended x) {
  if (!(std::abs(x.high) < flat_exponential)) {
    return with_sign_of(x, cosh(x));
  }
  const Extended growth = growth_of(abs(x));
  return with_sign_of(x, scaled(growth + growth / (growth + 1), 0.5));
}

Extended cosh(Extended x) {
  if (!(std::abs(x.high) < largest_exponent)) {
    return std::cosh(x.high);
  }
  const Extended power = exp(abs(x));
  return scaled(power + 1 / power, 0.5);
}

Extended tanh(Extended x) {
  if (!(std::abs(x.high) < flat_exponential)) {
    return std::tanh(x.high);
  }
  const Extended growth = growth_of(scaled(abs(x), 2));
  return with_sign_of(x, growth / (growth + 2));
}

Extended asinh(Extended x) {
  const Extended size = abs(x);
  if (!std::isfinite(x.high)) {
    return x.high;
  }
  return with_sign_of(
      x, size > flat_square ? log(size) + ln2 : log_of_growth(size + x * x / (1 + sqrt(1 + x * x))));
}

Extended acosh(Extended x) {
  if (!(x >= 1) || !std::isfinite(x.high)) {
    return std::acosh(std::nextafter(x.high, x < 1 ? 0 : x.high));
  }
  return x > flat_square ? log(x) + ln2 : log_of_growth(x - 1 + sqrt((x - 1) * (x + 1)));
}

Extended atanh(Extended x) {
  const Extended size = abs(x);
  if (!(size < 1)) {
    return std::atanh(x.high);
  }
  return with_sign_of(x, scaled(log_of_growth(scaled(size, 2) / (1 - size)), 0.5));
}

Extended erf(Extended x) {
  return std::abs(x.high) < 1 ? error_series(x) : with_sign_of(x, 1 - erfc(abs(x)));
}

Extended erfc(Extended x) {
  if (!(x.high * x.high < largest_exponent)) {
    return std::erfc(x.high);
  }
  if (std::abs(x.high) < 1) {
    return 1 - error_series(x);
  }
  return x.high > 0 ? error_tail(x) : 2 - error_tail(-x);
}

}  // namespace lsdae
