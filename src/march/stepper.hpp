#pragma once

#include <optional>
#include <vector>

#include "linear/correction.hpp"
#include "march/global_errors.hpp"
#include "march/inspector.hpp"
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
  [[nodiscard]] const Run& run() const { return run_; }

 private:
  [[nodiscard]] bool is_hopeless(const MarchState& state) const;
  void start_piece(MarchState& state);
  void end_piece(MarchState& state) const;
  LeftEnd& left_end(const MarchState& state);
  /// False if the iteration fails.
  bool solve(const Team& team, MarchState& state);
  /// Counts the windows that pass. False if the run must be solved again with other weights or precision.
  bool judge(const Team& team, MarchState& state, StepControl::Outcome& outcome);
  void accept(const Team& team, int accepted, MarchState& state);

  const Pass& pass_;
  bool is_linear_;
  Timetable timetable_;
  Run run_;
  LocalErrors local_;
  GrowthGuard guard_;
  Inspector inspector_;
  Events events_;
  GlobalErrors global_;
  Trajectory trajectory_;

  std::vector<double> points_;
  LeftEnd conditions_{.holds_conditions = true};
  LeftEnd transfer_;
  WindowArray measures_;
  /// A window that was solved and then rejected predicts the next try best.
  WindowCurve rejected_;
  std::int64_t rejected_position_ = -1;
};

}  // namespace lsdae::detail
