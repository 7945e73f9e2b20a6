#pragma once

#include "diagnosis/analysis.hpp"
#include "diagnosis/sorting.hpp"

namespace lsdae::detail {

/// Sorts the conditions into essential, cross-checked and redundant ones, or objects to them.
void examine_conditions(LocalDae& dae, const Ends& ends, Analysis& analysis);

}  // namespace lsdae::detail
