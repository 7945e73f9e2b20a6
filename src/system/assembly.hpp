#pragma once

#include <lsdae/problem.hpp>
#include <memory>
#include <span>
#include <vector>

#include "polynomial/functional.hpp"
#include "system/block_matrix.hpp"

namespace lsdae::detail {

/// Factors on the rows of A and r.
struct RowWeights {
  std::vector<double> equations;
  /// A further factor for each of this rank's intervals and each equation. Empty means 1.
  std::vector<double> local;
  std::vector<double> conditions;
  /// The size that the terms of an equation have once weighted, where the weights are balanced.
  double row_size = 1;
  /// A factor for each of this rank's intervals that stands for its importance, not for its terms. Empty
  /// means 1.
  std::vector<double> intervals{};

  [[nodiscard]] double of_interval(std::int64_t j) const { return intervals.empty() ? 1 : intervals[j]; }
  [[nodiscard]] double of(std::int64_t j, int equation) const {
    return of_interval(j) * equations[equation] *
           (local.empty() ? 1 : local[j * equations.size() + equation]);
  }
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
