#pragma once

#include <vector>

#include "march/global_errors.hpp"
#include "march/timetable.hpp"
#include "march/trajectory.hpp"

namespace lsdae::detail {

/// Moves a march on by one run: lays it out, solves it, accepts its windows up to the first that fails, and
/// chooses the next step, the weights and the precision.
class Stepper {
 public:
  /// The pass must outlive this.
  explicit Stepper(const Pass& pass);

  /// Collective within the team. A run of one window needs a team of one.
  void advance(const Team& team, MarchState& state);

  /// The number of windows that the next run will have.
  int next_run_length(const MarchState& state);

  Trajectory& trajectory() { return trajectory_; }
  [[nodiscard]] const WindowSolver& solver() const { return run_.solver(); }

 private:
  /// What is known of each window of a run, on all ranks.
  struct Finding {
    double error_ratio = 0;
    /// Above 1 if the scales do not fit it.
    double staleness = 0;
    double residual = 0;
    double squared_residual = 0;
    double noise_ratio = 0;
    Modes modes;
  };

  void start_piece(MarchState& state);
  void end_piece(MarchState& state) const;
  void set_left_end(const MarchState& state);
  void examine(const Team& team, MarchState& state);
  Finding examine_window(int window, const MarchState& state, const Modes& last);
  Modes sample_modes(int window, const MarchState& state, const Modes& last, double swing);
  [[nodiscard]] Finding finding(int window) const;
  /// True if the weights of the run prove too poor to go on with.
  bool reweigh(const Team& team, int window, MarchState& state);
  /// True if the run's first window should be solved again in extended precision.
  bool choose_precision(double noise_ratio, MarchState& state) const;
  void accept(const Team& team, int accepted, MarchState& state);

  const Pass& pass_;
  Timetable timetable_;
  Run run_;
  LocalErrors local_;
  GlobalErrors global_;
  GrowthGuard guard_;
  Trajectory trajectory_;

  std::vector<double> points_;
  LeftEnd conditions_;
  LeftEnd transfer_;
  WindowArray findings_;
  WindowArray measures_;
  /// The version of the constant Jacobians whose modes were sampled last.
  std::int64_t sampled_version_ = -1;
  Modes sampled_modes_;
};

}  // namespace lsdae::detail
