#pragma once

#include <lsdae/representation.hpp>

#include "space/space.hpp"

namespace lsdae::detail {

inline SingularValues spectrum_between(double smallest, double largest) {
  return {smallest, largest, largest / smallest};
}

/// Of U or U-hat. Collective.
SingularValues representation_singular_values(const Space& space, Norm kind);

/// The factor that takes |dc| to a bound on the jumps. Collective.
double jump_factor(const Space& space);

}  // namespace lsdae::detail
