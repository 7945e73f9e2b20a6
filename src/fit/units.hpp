#pragma once

#include <span>
#include <vector>

#include "fit/task.hpp"

namespace lsdae::detail {

/// The size of each unknown, and that of the terms in each equation. A row is weighted by the inverse of its
/// terms. That makes the fit independent of the user's units, and the rounding errors of all rows alike.
struct Units {
  std::vector<double> unknowns;
  std::vector<double> equations;
};

/// The size of a condition's terms, where the unknowns have `at_start` and `at_end` times their units.
double terms_of(const Condition& condition, const Units& units, double at_start, double at_end);

/// From the coefficients alone, for the first round.
Units fitted_units(const Task& task);

/// From the sizes and terms of a solution. An unknown that is within its error of zero gets its implied size,
/// and what has no size at all keeps that of `previous`.
Units measured_units(const Task& task, Units measured, const std::vector<bool>& vanishing,
                     const Units& previous);

}  // namespace lsdae::detail
