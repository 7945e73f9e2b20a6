#pragma once

#include "march/events.hpp"
#include "march/local_errors.hpp"

namespace lsdae::detail {

/// Follows the errors of the windows along the march. Each gap between this trajectory and another obeys
///
///     gap_(j+1) = T_j gap_j + (what window j adds at its right end),
///
/// and its effect within window j is the response to gap_j. One gap is that to degree N - 2. The others are
/// samples of rounding, and each window also widens them by its own rounding unit, since errors that are
/// alike from window to window add up.
class GlobalErrors {
 public:
  /// All must outlive this.
  GlobalErrors(Run& run, const LocalErrors& local, Events& events)
      : run_(run), basis_(run.basis()), local_(local), events_(events) {}

  /// A switch time that is off by `uncertainty` shifts the solution by that times the jump of x'. For the
  /// first window of a piece, before it is accepted.
  void add_switch(double uncertainty, MarchState& state) const;

  /// Moves the state's values, gaps and estimates past the first `accepted` windows of the run. Collective
  /// within the team.
  void advance(const Team& team, int accepted, MarchState& state);

 private:
  static constexpr int gap_count = 1 + marching::noise_samples;

  /// gap += the additions of window j.
  void add_window(int j, int kind, double* gap) const;
  void gather_additions(const Team& team, const MarchState& state);
  void hand_on(const Team& team, int accepted, MarchState& state);

  Run& run_;
  const WindowBasis& basis_;
  const LocalErrors& local_;
  Events& events_;
  /// For each window of the whole run: what it adds to each gap, and then the widening.
  WindowArray additions_;
  WindowArray gaps_;
  WindowArray response_;
  /// For each kind of gap: its largest response in this rank's windows, and its value after the run.
  WindowArray drifts_;
  WindowArray ends_;
  WindowArray largest_;
};

}  // namespace lsdae::detail
