#pragma once

#include <lsdae/diagnosis.hpp>
#include <lsdae/problem.hpp>

#include <vector>

#include "scaling/scaling.hpp"

namespace lsdae::detail {

/// A diagnosis, and what a solver needs to know besides. Without an objection, each condition is
/// essential, cross-checked or redundant.
struct Analysis {
  Diagnosis diagnosis;
  /// As many conditions as there are free parameters, independent given the constraints at both ends: a
  /// full set at the start if there is one, else a full set at the end. Where the DAE has a singular point,
  /// which can take the place of a condition, there may be fewer.
  std::vector<int> essential_conditions;
  /// Further conditions, of which only a solve can tell whether they agree with the essential ones.
  std::vector<int> cross_checked_conditions;
  /// Whether the index or the free parameters differ between pieces, or the DAE has a singular point.
  bool structure_changes = false;
  /// Whether the equations are singular at some time, so that some of their solutions may be unbounded.
  bool has_singular_point = false;
};

/// The problem must be valid. The scaling guides the pivoting.
Analysis analyse(const Problem& problem, const Scaling& scaling);

}  // namespace lsdae::detail
