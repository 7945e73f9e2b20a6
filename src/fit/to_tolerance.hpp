#pragma once

#include <string>

#include "fit/adapt.hpp"

namespace lsdae::detail {

/// The end of the work towards a tolerance.
struct Attempt {
  Adapted adapted;
  /// The conditions leave a solution of the homogeneous problem free, to working accuracy.
  bool is_singular = false;
  /// The estimate means nothing, since a mode grows that no mesh within the cap could follow.
  bool is_unconfirmed = false;

  [[nodiscard]] bool is_met() const {
    return adapted.ending == Ending::met && !is_unconfirmed && !is_singular;
  }
};

/// Adapts, and makes sure that the fit follows all modes. That takes generic data, for which the problem must
/// have a solution: `has_exact_conditions` says so. Collective.
Attempt solve_to_tolerance(const Task& task, bool has_exact_conditions);

/// Whether the conditions leave a mode free, without solving the user's problem. Collective.
bool is_singular(const Task& task);

/// Whether the conditions stand at both ends. Otherwise the diagnosis has shown that they fix the solution.
bool is_two_point(const Problem& problem);

}  // namespace lsdae::detail
