#pragma once

#include <memory>
#include <span>
#include <vector>

#include "march/run.hpp"

namespace lsdae::detail {

/// Evaluates the equations of a solved window at other times than its nodes.
class DataProbe {
 public:
  explicit DataProbe(const Problem& problem) : equations_(equations_of(problem)) {}

  /// The noise of each equation's residual in double. Cancellation inside a formula and the rounding of the
  /// time can put it far above the rounding of the terms. Differences of high order over a tiny distance
  /// hold nothing else (More and Wild, SIAM J. Sci. Comput. 33, 2011).
  void measure_noise(const Run& run, int window, std::span<double> noise);

  /// The largest residual of each equation at `count` equally spaced times. It shows a pulse or a jump that
  /// lies between the nodes.
  void measure_residual(const Run& run, int window, int count, std::span<double> largest);

 private:
  void evaluate();

  std::unique_ptr<Equations> equations_;
  std::vector<double> taus_;
  std::vector<double> times_;
  std::vector<double> values_;
  std::vector<double> derivatives_;
  std::vector<double> residual_;
  std::vector<double> table_;
};

}  // namespace lsdae::detail
