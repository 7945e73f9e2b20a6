#pragma once

#include <deque>

#include "space/solution_data.hpp"
#include "stages/window_system.hpp"

namespace lsdae::detail {

/// The accepted windows of the unknowns that are kept. They lie with the ranks that own those unknowns, until
/// they become a Solution, which is dealt out by intervals.
class Record {
 public:
  /// Both must outlive this. Unless it `keeps_all`, it has only the shown unknowns. Collective.
  Record(const WindowSystem& window, const Problem& problem, bool keeps_all);

  /// The window as it stands. Not collective.
  void add();
  [[nodiscard]] std::int64_t windows() const { return std::ssize(left_ends_); }
  /// The memory that a window takes on each rank while the solution is made.
  [[nodiscard]] double window_bytes() const;

  /// `end` is the time that the march has reached. Leaves this empty. Collective.
  SolutionData to_solution(double end);

 private:
  const WindowSystem& window_;
  const Problem& problem_;
  /// For each unknown of the problem, its position in the solution, or -1.
  std::vector<int> positions_;
  BlockShape shape_;
  std::vector<double> left_ends_;
  std::deque<std::vector<double>> coefficients_;
};

}  // namespace lsdae::detail
