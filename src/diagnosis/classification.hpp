#pragma once

#include <optional>
#include <vector>

#include "diagnosis/echelon.hpp"
#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// The DAE at the two ends of the interval.
struct Ends {
  /// In place of an end at which the structure changes, a time near it.
  Snapshot start;
  Snapshot end;
};

/// A condition that the equations and other conditions already decide.
struct Implied {
  int condition = 0;
  std::vector<int> others;
  /// Its value, less the one that they demand.
  StochasticReal mismatch;
};

struct ClassifiedConditions {
  /// The constraints and the independent conditions. Its columns are x(a) from 0, x(b) from m, and from 2m
  /// one for each condition, which shows what went into a remainder.
  Echelon echelon;
  std::vector<int> independent{};
  /// Ascending.
  std::vector<Implied> implied{};
};

/// Whether one of a condition's factors at an end, from `first` on, is not zero.
bool any_factor(const std::vector<double>& factors, int first = 0);

/// Tests the conditions against the constraints at both ends, and against each other. `tail` is the
/// fraction of its largest value below which a forcing counts as zero. Without it, the forcing is left out
/// and the mismatches mean nothing.
ClassifiedConditions classify_conditions(LocalDae& dae, const Ends& ends, std::optional<double> tail);

/// Moves the best `needed` of the independent conditions to the front.
void rank_conditions(LocalDae& dae, const Ends& ends, std::vector<int>& independent, int needed);

}  // namespace lsdae::detail
