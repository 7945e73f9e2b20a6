#pragma once

#include <array>
#include <vector>

#include "march/data_probe.hpp"

namespace lsdae::detail {

/// What each of this rank's windows adds to the error, given exact left values. Most arrays have one entry
/// for each window and unknown.
class LocalErrors {
 public:
  /// The run must outlive this.
  explicit LocalErrors(Run& run) : run_(run), basis_(run.basis()), probe_(run.pass().problem()) {}

  /// Updates the state's noise of the data from this rank's first window. The run must be solved.
  void measure_data_noise(MarchState& state);
  void measure(const MarchState& state);

  /// The largest error of a window over what it is allowed. Up to 1 it can be accepted.
  [[nodiscard]] double error_ratio(int window, const MarchState& state) const;
  /// The same after a look between the nodes of a long window. That may raise `truncation`.
  double check_between_nodes(int window, const MarchState& state);
  /// The rounding noise that a residual in double leaves, over what the window is allowed.
  [[nodiscard]] double noise_ratio(int window, const MarchState& state) const;
  /// How far the left rows that were not imposed are off, over what the errors so far explain.
  [[nodiscard]] double breach_ratio(int window, const MarchState& state) const;

  /// max |x| at the points.
  WindowArray peaks;
  /// The gap to the solution of degree N - 2, and what the residual shows beyond that.
  WindowArray truncation;
  /// How far the left values were given up.
  WindowArray jumps;
  /// The largest response to random rounding errors.
  WindowArray noise;
  /// For each window, the largest relative residual at a point, and the mean square of all.
  WindowArray residuals;
  /// For each window, the right ends of the differentiated unknowns: in the gap between the degrees, and in
  /// the response to each sample of rounding errors.
  WindowArray truncation_ends;
  std::array<WindowArray, marching::noise_samples> rounding_ends;

 private:
  void measure_terms();
  void measure_rounding(const MarchState& state);
  void measure_truncation();
  void measure_jumps(const MarchState& state);
  void add_defect(int window, int equation, double between_nodes, const MarchState& state);
  [[nodiscard]] double slowness(int window, int unknown) const;
  [[nodiscard]] double allowed(int window, int unknown, const MarchState& state) const;

  Run& run_;
  const WindowBasis& basis_;
  DataProbe probe_;
  /// For each window and equation: the size of its terms, and its largest residual at the nodes.
  WindowArray terms_;
  WindowArray at_nodes_;
  /// For each window, its largest jump over what is allowed.
  WindowArray jump_ratios_;
  WindowArray top_;
  WindowArray change_;
  WindowArray left_rows_;
  std::vector<double> values_;
  std::vector<double> derivatives_;
  std::vector<double> rows_;
  std::vector<double> by_equation_;
  std::vector<double> magnitudes_;
  /// For each sample, relative errors of the entries of A and B.
  std::array<std::vector<double>, marching::noise_samples> entry_errors_;
};

}  // namespace lsdae::detail
