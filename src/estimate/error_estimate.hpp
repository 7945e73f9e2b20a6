#pragma once

#include <limits>
#include <span>
#include <vector>

#include "scaling/sizes.hpp"

namespace lsdae::detail {

/// What is known about the error of a solution. Each vector has one entry for every unknown, the added ones
/// too. Checks start as failed, so one that is skipped never counts as passed.
struct ErrorEstimate {
  /// max |x|, to which rtol refers. For an unknown that is zero, the size that its equations imply.
  std::vector<double> sizes;
  /// The part of max |error| that finer polynomials would remove.
  std::vector<double> truncation;
  /// The part that comes from the rounding of the data, the switch times, the arithmetic and the result.
  std::vector<double> rounding;
  /// The largest residual of an equation or a condition at any point tried, relative to its terms there.
  double residual = std::numeric_limits<double>::infinity();
  /// Whether it was shown that the discretization follows every mode that could grow.
  bool modes_resolved = false;

  /// The estimate of max |error|. Infinite if a mode is unresolved, since no digit is known then.
  [[nodiscard]] double error(int unknown) const;
};

/// Gives each unknown that is zero to rounding the size that the other terms of its equations imply. One
/// that is merely small keeps its own. Where the equations imply no size, as in a part that is at rest
/// altogether, `expected` stands in if it is given: the sizes by which the rows were weighted.
void measure_zeros_by_implied_sizes(ErrorEstimate& estimate, std::span<const EntrySize> couplings,
                                    std::span<const double> expected = {});

/// Gives all elements of each array in the problem's file the size of the largest.
void share_sizes_in_arrays(ErrorEstimate& estimate, const Problem& problem);

/// Whether two solutions lie further apart than their estimates allow, so that one of those is wrong.
bool contradict(const ErrorEstimate& one, const ErrorEstimate& other, std::span<const double> distances);

}  // namespace lsdae::detail
