#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

namespace bench {

/// The times at which both contestants give the solution, and the truth there.
class Outputs {
 public:
  static constexpr int count = 100;

  /// `exact` has the layout of Solution::values.
  Outputs(std::vector<double> times, std::vector<double> exact)
      : times_(std::move(times)), exact_(std::move(exact)), sizes_(exact_.size() / times_.size()) {
    for (std::size_t i = 0; i < exact_.size(); ++i) {
      sizes_[i % sizes_.size()] = std::max(sizes_[i % sizes_.size()], std::abs(exact_[i]));
    }
  }

  /// Equally spaced, without the start.
  static std::vector<double> even_times(double start, double end) {
    std::vector<double> times(count);
    for (int i = 0; i < count; ++i) {
      times[i] = std::lerp(start, end, (i + 1.0) / count);
    }
    return times;
  }

  [[nodiscard]] std::span<const double> times() const { return times_; }
  [[nodiscard]] const std::vector<double>& sizes() const { return sizes_; }

  /// The largest error of any unknown, relative to that unknown's size.
  [[nodiscard]] double error(const std::vector<double>& values) const {
    double largest = 0;
    for (std::size_t i = 0; i < exact_.size(); ++i) {
      const double error = std::abs(values[i] - exact_[i]) / sizes_[i % sizes_.size()];
      largest = std::isnan(error) ? std::numeric_limits<double>::infinity() : std::max(largest, error);
    }
    return largest;
  }

 private:
  std::vector<double> times_;
  std::vector<double> exact_;
  std::vector<double> sizes_;
};

}  // namespace bench
