#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace lsdae::detail {

/// The same number of doubles for each window of a run. It keeps its memory from run to run.
class WindowArray {
 public:
  /// All zeros.
  void reset(int windows, int width) {
    width_ = width;
    entries_.assign(static_cast<std::size_t>(windows) * width, 0.0);
  }

  double* operator[](int window) { return entries_.data() + static_cast<std::size_t>(window) * width_; }
  const double* operator[](int window) const {
    return entries_.data() + static_cast<std::size_t>(window) * width_;
  }
  std::span<double> all() { return entries_; }
  [[nodiscard]] std::span<const double> all() const { return entries_; }

 private:
  int width_ = 0;
  std::vector<double> entries_;
};

/// Raises `largest` to `value`. What is not a number counts as infinite, so that it is never lost.
inline void raise_to(double& largest, double value) {
  if (!(value <= largest)) {
    largest = std::isnan(value) ? HUGE_VAL : value;
  }
}

/// numerator / denominator, but 0 for 0 / 0.
inline double ratio_of(double numerator, double denominator) {
  return numerator == 0 ? 0 : numerator / denominator;
}

}  // namespace lsdae::detail
