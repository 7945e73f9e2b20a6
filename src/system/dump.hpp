#pragma once

#include <lsdae/options.hpp>

#include "system/discretization.hpp"

namespace lsdae::detail {

/// Writes A, C and r to the viewers of -lsdae_view_matrix, -lsdae_view_constraints and -lsdae_view_rhs.
/// Collective.
void dump_from_options(const Discretization& discretization, const Options& options);

/// Whether one of those is asked for.
bool wants_dumps(const Options& options);

}  // namespace lsdae::detail
