#pragma once

#include <vector>

#include "kernel/block_pattern.hpp"

namespace lsdae::detail {

/// An order in which to eliminate the interior variables of the unknowns, in groups that share a front. It
/// is minimum degree: each group has the narrowest front then possible. An unknown with no interior
/// variable is left out.
std::vector<std::vector<int>> elimination_order(const BlockPattern& pattern,
                                                const std::vector<int>& interior_counts);

}  // namespace lsdae::detail
