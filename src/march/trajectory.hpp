#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "march/run.hpp"

namespace lsdae::detail {

/// The windows that this rank has accepted, until they become a Solution.
class Trajectory {
 public:
  /// The pass and the basis must outlive this.
  Trajectory(const Pass& pass, const WindowBasis& basis) : pass_(pass), basis_(basis) {}

  /// `position` counts the windows of the whole march.
  void add(std::int64_t position, const Run& run, int window);

  /// The memory that a window takes while the solution is made.
  [[nodiscard]] double window_bytes() const {
    return 2.0 * sizeof(double) * static_cast<double>(record_size());
  }

  /// Deals the windows out to the ranks in the order of time, and leaves this empty. `end` is the time that
  /// the march has reached. Collective.
  SolutionData to_solution(std::int64_t windows, double end);

 private:
  /// The position, the earlier end, and the coefficients as a Space has them.
  [[nodiscard]] std::size_t record_size() const { return 2 + basis_.columns(); }

  const Pass& pass_;
  const WindowBasis& basis_;
  /// Of bounded size, so that no growth copies them all, and each is freed once it is sent.
  std::deque<std::vector<double>> blocks_;
};

}  // namespace lsdae::detail
