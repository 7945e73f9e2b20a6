#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "expression/graph.hpp"
#include "expression/range.hpp"

namespace lsdae::detail {

struct Singularity {
  /// The position in the list of formulas.
  std::size_t formula = 0;
  double time = 0;
};

/// A time in the interval, ends included, around which one of the formulas is undefined or unbounded. A
/// removable gap, as that of sin(t)/t, does not count. The work is bounded, so that a fault deep in an
/// enormous formula may be left for sampling to find.
std::optional<Singularity> find_singularity(const Graph& graph, std::span<const Id> formulas, Range interval);

}  // namespace lsdae::detail
