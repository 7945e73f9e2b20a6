#pragma once

#include <span>
#include <vector>

#include "expression/graph.hpp"
#include "expression/range.hpp"

namespace lsdae::detail {

struct NarrowFeature {
  double time = 0;
  /// The distance over which the function changes markedly, to within a factor of two.
  double width = 0;
};

/// The pulses, fronts and layers of the formulas that are narrower than a hundredth of the interval,
/// ascending. They lie where the argument of a nonlinear function has a zero or an extremum.
std::vector<NarrowFeature> narrow_features(const Graph& graph, std::span<const Id> formulas, Range interval);

}  // namespace lsdae::detail
