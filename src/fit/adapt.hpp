#pragma once

#include <optional>

#include "fit/candidate.hpp"

namespace lsdae::detail {

/// Why the rounds ended.
enum class Ending {
  met,
  /// Neither shorter intervals nor a higher degree can help.
  rounding,
  /// A solution of the homogeneous problem is left free.
  free_mode,
  /// The discrete problem is singular, or its solution overflows.
  breakdown,
  cap,
};

struct Adapted {
  /// None only after a breakdown.
  std::optional<Candidate> best;
  Ending ending = Ending::cap;
  /// Whether the last layout also follows data that excite all modes. Not tried at the cap.
  bool holds_all_modes = false;
  /// Whether any round found a mode that grows beyond its weights.
  bool saw_growth = false;
  int rounds = 0;
  Summary::Seconds seconds;
};

/// Refines from `layout` until the tolerance is met, refining stops helping, or the work reaches its cap.
/// Collective.
Adapted adapt(const Task& task, Layout layout);

/// The problem with constant forcing and condition values that follow no pattern, so that they excite all
/// modes.
Problem with_generic_data(Problem problem, const Units& units);

}  // namespace lsdae::detail
