#pragma once

#include <span>

#include "parallel/csr.hpp"
#include "space/space.hpp"

/// The continuity constraints Cc = 0. Each interval but the very first owns the k rows at its left end:
/// the value from the left, less its own.
namespace lsdae::detail {

std::size_t local_constraints(const Space& space);

/// jumps = C c. Collective.
void multiply_constraints(const Space& space, std::span<const double> coefficients, std::span<double> jumps);
/// coefficients += C^T multipliers. Collective.
void add_transposed_constraints(const Space& space, std::span<const double> multipliers,
                                std::span<double> coefficients);
/// Collective.
SparseRows constraint_rows(const Space& space);

/// max |C c|. Collective.
double max_jump(const Space& space, std::span<const double> coefficients);

}  // namespace lsdae::detail
