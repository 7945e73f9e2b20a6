#pragma once

#include "diagnosis/analysis.hpp"
#include "diagnosis/classification.hpp"

namespace lsdae::detail {

/// Sorts the conditions into essential, cross-checked and redundant ones, and finds what is wrong with them.
/// Singular points may take the place of up to `excused` conditions.
void examine_conditions(LocalDae& dae, const Ends& ends, int excused, Analysis& analysis);

}  // namespace lsdae::detail
