#pragma once

#include "diagnosis/analysis.hpp"
#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// The DAE at the two ends of the interval.
struct Ends {
  /// In place of an end at which the DAE is singular, a time near it.
  Snapshot start;
  Snapshot end;
  /// How many conditions singular points may replace.
  int replaceable = 0;
};

/// Sorts the conditions into essential, cross-checked and redundant ones, or objects to them.
void examine_conditions(LocalDae& dae, const Ends& ends, Analysis& analysis);

}  // namespace lsdae::detail
