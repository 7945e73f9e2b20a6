#pragma once

#include <span>
#include <vector>

#include "scaling/scaling.hpp"
#include "scaling/sizes.hpp"
#include "system/assembly.hpp"

namespace lsdae::detail {

/// The largest size over time of each entry of A and of B, row by row.
struct CoefficientSizes {
  /// Not collective.
  explicit CoefficientSizes(const Problem& problem);

  std::vector<EntrySize> derivative_matrix;
  std::vector<EntrySize> value_matrix;
};

/// Weights that give the terms of every row the same size, so that the fit does not depend on the user's
/// units, and all rows have like rounding errors. On the local interval j, the unknowns are taken to be
/// exp(levels[j]) times as large as the scaling says. Collective.
RowWeights balanced_weights(const Problem& problem, const CoefficientSizes& sizes, const Mesh& mesh,
                            const Scaling& scaling, std::span<const double> levels, double condition_weight);

/// The size of a condition's terms, where the unknowns are `at_start` and `at_end` times `sizes`.
double terms_of(const Condition& condition, std::span<const double> sizes, double at_start = 1,
                double at_end = 1);

}  // namespace lsdae::detail
