#pragma once

#include "reader/model.hpp"

namespace lsdae::detail {

/// Multiplies each equation that has a coefficient with a pole at an end of the interval by the pole's
/// denominator, so that x'' + x'/t = 1 becomes t x'' + x' = t. Polynomials then follow the bounded solution.
void clear_poles_at_ends(Model& model);

}  // namespace lsdae::detail
