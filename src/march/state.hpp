#pragma once

#include <array>
#include <cstdint>
#include <lsdae/extended.hpp>
#include <optional>
#include <vector>

#include "march/constants.hpp"
#include "march/growth_guard.hpp"
#include "march/pass.hpp"
#include "march/step_control.hpp"

namespace lsdae::detail {

/// What has ended a march within the interval.
enum class Obstacle { shortest_step, jump, sliding, chatter, singular_point };

/// The members of a MarchState that have a fixed size.
struct MarchPosition {
  enum class Status { marching, finished, cap, breakdown };

  Status status = Status::marching;
  Obstacle obstacle = Obstacle::shortest_step;
  int obstacle_switch = 0;
  double time = 0;
  /// Counted in the direction of the march.
  int piece = 0;
  /// Whether the equations have just changed: at the start, a breakpoint or a switch on the unknowns.
  bool starts_piece = true;
  std::int64_t windows = 0;
  /// The caps on the whole march, and by memory on one run.
  std::int64_t most_windows = 0;
  std::int64_t fitting_windows = 1;
  /// Runs tried, and the corrections of all.
  std::int64_t attempts = 0;
  std::int64_t corrections = 0;
  StepControl control;
  /// Since the last window that met its tolerance.
  int forced_windows = 0;
  int rescalings = 0;

  /// Where the next window must end, and how often it has been cut, or its switches turned over.
  std::optional<double> cut;
  int cuts = 0;
  int turns = 0;
  /// For a switch on the unknowns at `time`: the error of that time from the last window, and how much later
  /// it comes with each gap.
  double switch_uncertainty = 0;
  std::array<double, 1 + marching::noise_samples> switch_delays{};
  /// The switches that have come in quick succession since that time.
  int chatter = 0;
  double chatter_start = 0;
  /// The sign of the determinant along a nonlinear solution, or 0.
  int orientation = 0;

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
  [[nodiscard]] double size(const Pass& pass, int unknown, double peak, double memory) const;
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

  /// For a nonlinear problem: the last window, and the side of each switch, which is 0 until it is known.
  WindowCurve curve;
  std::vector<double> sides;
};

}  // namespace lsdae::detail
