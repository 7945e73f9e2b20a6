#pragma once

#include "march/switch_watch.hpp"
#include "march/timetable.hpp"

namespace lsdae::detail {

/// What can happen within a window of a nonlinear problem: a switch on the unknowns changes its branch, or
/// the solution runs into a singular point of the equations.
class Events {
 public:
  /// All must outlive this.
  Events(Run& run, const LocalErrors& local, GrowthGuard& guard, const Timetable& timetable)
      : run_(run), guard_(guard), timetable_(timetable), watch_(run, local) {}

  /// Locks the switches for a begun and predicted window.
  void lock_switches(MarchState& state);

  /// For a window whose errors are small. False if it cannot stand. The state then says how to try again, or
  /// that the march has ended.
  bool admit(MarchState& state);

  /// Whether the admitted window ends at a switch.
  [[nodiscard]] bool switches() const { return crossing_.has_value(); }
  /// How much later that comes on a trajectory whose coefficients differ by `change`.
  double delay(const double* change) { return watch_.delay(crossing_->which, change); }
  /// Turns that switch over, once the window is accepted.
  void pass_switch(MarchState& state) const;

 private:
  bool admit_switches(MarchState& state);
  bool admit_orientation(MarchState& state);

  Run& run_;
  GrowthGuard& guard_;
  const Timetable& timetable_;
  SwitchWatch watch_;
  std::optional<SwitchWatch::Crossing> crossing_;
};

}  // namespace lsdae::detail
