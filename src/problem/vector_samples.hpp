#pragma once

#include <span>
#include <vector>

#include "problem/source.hpp"

namespace lsdae::detail {

/// All components of a vector function at several times, the zero and the constant ones too.
class VectorSamples {
 public:
  /// The times are doubles or Extended. The values are rounded to double either way.
  template <class Times>
  void take(const Coefficient& function, const Times& times) {
    function.sample(times, samples_);
    const std::size_t count = times.size();
    // One run of zeros, and one for each constant.
    filled_.assign(count, 0.0);
    filled_.reserve(count * (samples_.entries.size() + 1));
    components_.assign(function.rows, filled_.data());
    const double* varying = samples_.values.data();
    for (const Entry& entry : samples_.entries) {
      if (entry.constant) {
        components_[entry.row] = filled_.data() + filled_.size();
        filled_.insert(filled_.end(), count, *entry.constant);
      } else {
        components_[entry.row] = varying;
        varying += count;
      }
    }
  }

  /// One value for each time.
  [[nodiscard]] const double* of(int component) const { return components_[component]; }

 private:
  Samples samples_;
  std::vector<double> filled_;
  std::vector<const double*> components_;
};

}  // namespace lsdae::detail
