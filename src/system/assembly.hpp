#pragma once

#include <lsdae/problem.hpp>
#include <memory>
#include <span>
#include <vector>

#include "polynomial/functional.hpp"
#include "system/block_matrix.hpp"

namespace lsdae::detail {

/// Factors on the rows of A and r. A block row has that of its equation times that of its interval.
struct RowWeights {
  std::vector<double> equations;
  /// For this rank's intervals. Empty means 1.
  std::vector<double> intervals;
  std::vector<double> conditions;

  /// Those of the plain method: 1, and the given weight on the conditions.
  static RowWeights plain(const Problem& problem, double condition_weight);
};

/// Collective.
BlockMatrix assemble_matrix(const std::shared_ptr<const Space>& space, const Problem& problem,
                            const Collocation& collocation, const RowWeights& weights, Kernel kernel);

/// This rank's block rows of r. Not collective.
void assemble_forcing(const Space& space, const MatrixFunction& forcing, const Collocation& collocation,
                      const RowWeights& weights, std::span<double> rows);

}  // namespace lsdae::detail
