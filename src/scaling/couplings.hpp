#pragma once

#include <lsdae/problem.hpp>

#include <span>
#include <vector>

#include "scaling/sizes.hpp"

namespace lsdae::detail {

/// |B| + |A| / time, row by row: the size of each term if its unknown has size 1 and varies over `time`.
std::vector<EntrySize> couplings_of(const Problem& problem, double time);

/// `sizes`, with each vanishing unknown at the size at which it would match the other terms, in the equation
/// where that is least. Zero where nothing is implied.
std::vector<double> implied_sizes(std::span<const EntrySize> couplings, std::span<const double> sizes,
                                  const std::vector<bool>& vanishing);

}  // namespace lsdae::detail
