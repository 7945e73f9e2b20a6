#pragma once

#include "expression/graph.hpp"
#include "expression/probe.hpp"

namespace lsdae::detail {

constexpr bool can_kink(Op op) {
  return op == Op::sqrt || op == Op::power || op == Op::asin || op == Op::acos || op == Op::acosh;
}

/// A root, a fractional power, asin, acos or acosh kinks where its argument touches the end of its domain,
/// as in sqrt(1 - cos(t)) or asin(sin(t)). Near such a time the formula cancels, and its derivative is
/// 0/0. The result is the node `function`, patched there with the Taylor series of each side. It is the
/// node itself if nothing touches in the interval. Throws LimitExceeded.
Id with_kinks(Graph& graph, Id function, Range interval, SearchBudget& budget);

}  // namespace lsdae::detail
