#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace lsdae::test {

/// The standard's distributions differ between libraries; its engines do not. Draw at most once in the
/// arguments of a call or an operator, since their order is not fixed.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  /// 10^x, for x between the two.
  double power_of_ten(double low, double high) { return std::pow(10.0, between(low, high)); }
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool one_in(int count) { return below(count) == 0; }
  double sign() { return one_in(2) ? 1 : -1; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace lsdae::test
