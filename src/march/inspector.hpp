#pragma once

#include "march/local_errors.hpp"
#include "march/timetable.hpp"

namespace lsdae::detail {

/// What is known of one window of a run.
struct Finding {
  /// Up to 1 it can be accepted.
  double error_ratio = 0;
  /// Above 1 if the scales do not fit it.
  double staleness = 0;
  /// Above 1 if rounding in double keeps it from its tolerance.
  double noise_ratio = 0;
  double residual = 0;
  double squared_residual = 0;
  Modes modes;
};

/// Judges the windows of a solved run by their errors and their modes, up to the first that fails.
class Inspector {
 public:
  /// All must outlive this.
  Inspector(const Run& run, LocalErrors& local, GrowthGuard& guard, const Timetable& timetable)
      : run_(run), local_(local), guard_(guard), timetable_(timetable) {}

  /// Collective within the team.
  void inspect(const Team& team, MarchState& state);
  /// For any window of the run, on all ranks.
  [[nodiscard]] Finding finding(int window) const;

 private:
  Finding inspect_window(int window, const MarchState& state, const Modes& last);
  Modes sample_modes(int window, const MarchState& state, const Modes& last, double swing);
  Modes sample_along_solution(const MarchState& state, const Modes& last);

  const Run& run_;
  LocalErrors& local_;
  GrowthGuard& guard_;
  const Timetable& timetable_;
  WindowArray findings_;
  /// The version of the constant Jacobians whose modes were sampled last.
  std::int64_t sampled_version_ = -1;
  Modes sampled_modes_;
};

}  // namespace lsdae::detail
