#pragma once

#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// At most how many solutions are unbounded at a singular point, so that each saves a condition. At a simple
/// zero of the determinant, one solution behaves like a power of the distance, and its exponent decides.
int unbounded_solutions(LocalDae& dae, const Piece& piece, double time);

}  // namespace lsdae::detail
