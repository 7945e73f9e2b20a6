#pragma once

#include <vector>

#include "expression/graph.hpp"
#include "expression/probe.hpp"

namespace lsdae::detail {

/// Where a formula changes between negative, zero and positive in `interval`, ascending. Each range has
/// the old sign at its low end and the new one at its high end, and is as short as rounding allows. A
/// mere touch of zero is left out. Interval arithmetic guides the search, so that no change is too brief
/// for it. It stops early when the budget is spent, or after more than limits::switches changes.
std::vector<Range> sign_changes(Graph& graph, Id formula, Range interval, SearchBudget& budget);

}  // namespace lsdae::detail
