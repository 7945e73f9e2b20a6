#include "harness/precise.hpp"

#include <array>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>

namespace lsdae::test {

using Float =
    boost::multiprecision::number<boost::multiprecision::cpp_bin_float<100>, boost::multiprecision::et_off>;

struct Precise::Digits {
  Float value;
};

namespace {

const Float& raw(const Precise& x) { return x.digits().value; }
Precise wrap(const Float& x) { return Precise(Precise::Digits{x}); }

}  // namespace

Precise::Precise(double value) : Precise(Digits{value}) {}
Precise::Precise(const std::string& text) : Precise(Digits{Float(text)}) {}
Precise::Precise(const Digits& digits) : digits_(std::make_shared<const Digits>(digits)) {}

double Precise::rounded() const { return digits_->value.convert_to<double>(); }
std::string Precise::text() const { return digits_->value.str(39, std::ios_base::scientific); }

Precise operator+(const Precise& x, const Precise& y) { return wrap(raw(x) + raw(y)); }
Precise operator-(const Precise& x, const Precise& y) { return wrap(raw(x) - raw(y)); }
Precise operator*(const Precise& x, const Precise& y) { return wrap(raw(x) * raw(y)); }
Precise operator/(const Precise& x, const Precise& y) { return wrap(raw(x) / raw(y)); }
bool operator<(const Precise& x, const Precise& y) { return raw(x) < raw(y); }

Precise pi() { return wrap(boost::math::constants::pi<Float>()); }
Precise sqrt(const Precise& x) { return wrap(sqrt(raw(x))); }
Precise exp(const Precise& x) { return exp(Complex{x}).re; }
Precise sin(const Precise& x) { return exp(Complex{0, x}).im; }
Precise cos(const Precise& x) { return exp(Complex{0, x}).re; }

// The series without cancellation: Abramowitz and Stegun, 7.1.6.
Precise erf(const Precise& x) {
  if (abs(raw(x)) > 12) {
    return raw(x).sign();
  }
  const Float ratio = 2 * raw(x) * raw(x);
  Float sum = 0;
  Float term = raw(x);
  for (int n = 3; abs(term) > ldexp(abs(sum), -210); n += 2) {
    sum += term;
    term *= ratio / n;
  }
  static const Precise factor = 2 / sqrt(pi());
  return factor * exp(-x * x) * wrap(sum);
}

Complex operator*(const Complex& x, const Complex& y) {
  return {wrap(raw(x.re) * raw(y.re) - raw(x.im) * raw(y.im)),
          wrap(raw(x.re) * raw(y.im) + raw(x.im) * raw(y.re))};
}

Complex operator/(const Complex& x, const Complex& y) {
  return 1 / (y.re * y.re + y.im * y.im) * (x * Complex{y.re, -y.im});
}

// Taylor's series at z / 2^k, squared k times. That costs about 12 digits, and is far faster than Boost's
// exp, sin and cos together.
Complex exp(const Complex& z) {
  constexpr int terms = 18;
  constexpr int reduction_bits = 14;
  if (raw(z.re) < -1e6) {
    return {};
  }
  static const auto inverse_factorials = [] {
    std::array<Float, terms> values{1};
    for (int n = 1; n < terms; ++n) {
      values[n] = values[n - 1] / n;
    }
    return values;
  }();
  const int halvings =
      std::max(0, std::ilogb(1e-30 + std::hypot(z.re.rounded(), z.im.rounded())) + reduction_bits);
  const Float x = ldexp(raw(z.re), -halvings);
  const Float y = ldexp(raw(z.im), -halvings);
  Float re = 0;
  Float im = 0;
  for (int n = terms - 1; n >= 0; --n) {
    const Float next = re * x - im * y + inverse_factorials[n];
    im = re * y + im * x;
    re = next;
  }
  for (int k = 0; k < halvings; ++k) {
    const Float next = (re + im) * (re - im);
    im = ldexp(re * im, 1);
    re = next;
  }
  return {wrap(re), wrap(im)};
}

double decades(const Complex& z) {
  int exponent = 0;
  const Float fraction = frexp(raw(z.re) * raw(z.re) + raw(z.im) * raw(z.im), &exponent);
  return (std::log10(fraction.convert_to<double>()) + exponent * std::log10(2.0)) / 2;
}

}  // namespace lsdae::test
