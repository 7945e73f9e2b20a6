#pragma once

#include <array>
#include <cstdint>
#include <lsdae/extended.hpp>
#include <vector>

#include "march/constants.hpp"
#include "march/growth_guard.hpp"
#include "march/pass.hpp"
#include "march/step_control.hpp"

namespace lsdae::detail {

/// The members of a MarchState that have a fixed size.
struct MarchPosition {
  enum class Status { marching, finished, cap, breakdown };

  Status status = Status::marching;
  double time = 0;
  /// Counted in the direction of the march.
  int piece = 0;
  bool starts_piece = true;
  std::int64_t windows = 0;
  std::int64_t most_windows = 0;
  /// Runs tried, and the corrections of all.
  std::int64_t attempts = 0;
  std::int64_t corrections = 0;
  StepControl control;
  /// Since the last window that met its tolerance.
  int forced_windows = 0;
  int rescalings = 0;

  double transfer_weight = 1;
  bool is_extended = false;
  bool was_ever_extended = false;

  /// At the last time sampled.
  Modes modes;
  bool modes_resolved = true;
  /// The integral of the largest rate of growth.
  double growth = 0;
  /// The largest residual at a point, and the squared L2 norm of all. Both are relative to the terms.
  double residual = 0;
  double squared_residual = 0;
  /// That of the last window, relative to the scales.
  double last_correction = 0;
};

/// All that one window hands on to the next. A rank that has it can go on with the march.
struct MarchState : MarchPosition {
  explicit MarchState(const Pass& pass);

  /// The size against which an unknown's errors are measured, on a window where it reaches `peak`.
  [[nodiscard]] double size(const Pass& pass, int unknown, double peak) const;
  /// The error that it may have there, apart from noise.
  [[nodiscard]] double wanted(const Pass& pass, int unknown, double peak) const;

  /// Gives all ranks the state of one. Collective.
  void broadcast(const Comm& comm, int from);

  /// The differentiated unknowns and their derivatives at `time`.
  std::vector<Extended> values;
  std::vector<double> slopes;
  /// How far other trajectories have drifted from this one: that of degree N - 2, and those with random
  /// rounding errors.
  std::vector<double> truncation_gap;
  std::array<std::vector<double>, marching::noise_samples> rounding_gaps;

  /// For each unknown from here on. The scales of the rows and columns.
  std::vector<double> scales;
  /// The response to the rounding errors of the last window.
  std::vector<double> noise;
  /// The largest values so far of |x|, and of the two parts of its error.
  std::vector<double> peaks;
  std::vector<double> truncation;
  std::vector<double> rounding;
  /// The largest error of one window of this piece, and what undamped modes may have lost on earlier pieces.
  std::vector<double> piece_errors;
  std::vector<double> lost;

  /// For each equation, the noise of its residual in double, relative to its terms.
  std::vector<double> data_noise;
};

}  // namespace lsdae::detail
