#pragma once

#include "harness/random.hpp"
#include "harness/trial.hpp"

namespace lsdae::test {

/// A solution that falls by up to 130 orders of magnitude, and returns.
Trial draw_regrowth(Random& random);
/// Convection or reaction against diffusion, with layers at one end or both.
Trial draw_boundary_layer(Random& random);
/// A shock or a corner where the flow changes sign, or Airy's equation.
Trial draw_turning_point(Random& random);
/// A string that is loaded near one of its own frequencies.
Trial draw_resonant_string(Random& random);

}  // namespace lsdae::test
