#pragma once

#include <lsdae/api.h>
#include <lsdae/error.hpp>
#include <lsdae/problem.hpp>

#include <optional>
#include <string>
#include <vector>

namespace lsdae {

/// What the equations and conditions say before anything is solved.
struct Diagnosis {
  /// The differentiation index: 0 for an ODE, 1 for an algebraic system. None if the DAE is not regular.
  std::optional<int> index{};
  /// How many conditions the DAE needs. None if it is not regular.
  std::optional<int> free_parameters{};
  /// Why there is no solution or more than one, and what to change. Empty if nothing is wrong.
  std::string objection{};
  /// The positions of conditions that follow from the equations and the other conditions, and agree.
  std::vector<int> redundant_conditions{};
  /// For instance, a time at which the structure changes.
  std::vector<std::string> warnings{};
};

/// Finds the index and the free parameters, and tests the conditions as far as the equations at the two
/// ends can tell. An ill-posed problem gives an `objection`, not an exception. Not collective.
LSDAE_API Diagnosis diagnose(const Problem& problem);

}  // namespace lsdae
