#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// One size for each local interval and each unknown or equation.
class Table {
 public:
  Table() = default;
  Table(std::int64_t intervals, int width) : width_(width), entries_(intervals * width) {}

  double& operator()(std::int64_t j, int i) { return entries_[j * width_ + i]; }
  double operator()(std::int64_t j, int i) const { return entries_[j * width_ + i]; }

  /// For each column, the largest of factor(j) times the entry, over all ranks. Collective.
  template <class Factor>
  [[nodiscard]] std::vector<double> largest(const Comm& comm, const Factor& factor) const {
    std::vector<double> result(width_);
    for (std::int64_t j = 0; j * width_ < std::ssize(entries_); ++j) {
      const double scale = factor(j);
      for (int i = 0; i < width_; ++i) {
        result[i] = larger(result[i], scale * (*this)(j, i));
      }
    }
    comm.max(result);
    return result;
  }
  [[nodiscard]] std::vector<double> largest(const Comm& comm) const {
    return largest(comm, [](std::int64_t) { return 1.0; });
  }

  /// Unlike std::max, it never loses a NaN.
  static double larger(double a, double b) { return a >= b || std::isnan(a) ? a : b; }

 private:
  int width_ = 1;
  std::vector<double> entries_;
};

inline double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  double poison = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
    poison += value - value;
  }
  return largest + poison;
}

/// numerator / denominator, but 0 for 0 / 0.
inline double quotient(double numerator, double denominator) {
  return numerator == 0 ? 0 : numerator / denominator;
}

}  // namespace lsdae::detail
