#pragma once

#include <span>
#include <vector>

#include "space/solution_data.hpp"
#include "system/assembly.hpp"

/// The fit sees the equations only at its nodes, and only in the mean. Both degrees may miss a pulse or a
/// jump of the data between the nodes. So the equations are tried at many more times, one by one.
namespace lsdae::detail {

/// The largest residual of any equation at equally spaced times of one interval. The two ends of the whole
/// interval count only for `with_ends`: data may be singular there and still have a solution.
struct Defect {
  /// Weighted as the rows are.
  double weighted = 0;
  double with_ends = 0;
  /// Over the terms at that time: |F_e| / sum over u of (|A_eu| / h + |B_eu|) sizes[u], and at most 1.
  double relative = 0;
};

/// For each local interval. Not collective.
std::vector<Defect> measure_defects(const Problem& problem, const SolutionData& solution,
                                    const RowWeights& weights, std::span<const double> sizes);

}  // namespace lsdae::detail
