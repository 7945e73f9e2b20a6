#pragma once

#include <memory>
#include <string>

namespace lsdae::test {

/// A number of 100 digits, for references. It keeps Boost.Multiprecision in one file.
class Precise {
 public:
  struct Digits;

  /// Exactly this double.
  Precise(double value = 0);
  /// This decimal number, and not the double nearest to it.
  explicit Precise(const std::string& text);
  explicit Precise(const Digits& digits);

  [[nodiscard]] double rounded() const;
  /// With 40 digits, which is more than the solver reads.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] const Digits& digits() const { return *digits_; }

 private:
  std::shared_ptr<const Digits> digits_;
};

Precise operator+(const Precise& x, const Precise& y);
Precise operator-(const Precise& x, const Precise& y);
Precise operator*(const Precise& x, const Precise& y);
Precise operator/(const Precise& x, const Precise& y);
bool operator<(const Precise& x, const Precise& y);
inline Precise operator-(const Precise& x) { return 0 - x; }

Precise pi();
Precise sqrt(const Precise& x);
Precise exp(const Precise& x);
Precise sin(const Precise& x);
Precise cos(const Precise& x);
/// Good to 60 digits.
Precise erf(const Precise& x);

struct Complex {
  Precise re{};
  Precise im{};
};

inline Complex operator+(const Complex& x, const Complex& y) { return {x.re + y.re, x.im + y.im}; }
inline Complex operator-(const Complex& x, const Complex& y) { return {x.re - y.re, x.im - y.im}; }
inline Complex operator*(const Precise& x, const Complex& y) { return {x * y.re, x * y.im}; }
Complex operator*(const Complex& x, const Complex& y);
Complex operator/(const Complex& x, const Complex& y);
Complex exp(const Complex& z);
/// log10 |z|, which does not overflow.
double decades(const Complex& z);

}  // namespace lsdae::test
