#pragma once

#include <span>
#include <vector>

#include "space/solution_data.hpp"

namespace lsdae::detail {

/// Evaluates some unknowns, or their derivatives, at times that this rank owns. Successive times mostly share
/// an interval, whose Chebyshev series are kept.
class LocalEvaluator {
 public:
  /// The solution and the list must outlive this.
  LocalEvaluator(const SolutionData& solution, std::span<const int> unknowns, bool derivatives);

  /// One value for each unknown.
  void append(double t, std::vector<double>& out);

 private:
  void enter(std::int64_t interval);

  const SolutionData& solution_;
  const Space& space_;
  std::span<const int> unknowns_;
  bool derivatives_;
  Matrix plain_;
  Matrix integrated_;
  std::int64_t interval_ = -1;
  /// One row for each term and one column for each unknown, so that all advance together.
  Matrix series_;
  std::vector<double> next_;
  std::vector<double> after_;
};

}  // namespace lsdae::detail
