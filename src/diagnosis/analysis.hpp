#pragma once

#include <lsdae/diagnosis.hpp>
#include <lsdae/problem.hpp>

#include <vector>

#include "diagnosis/findings.hpp"
#include "scaling/scaling.hpp"

namespace lsdae::detail {

/// A diagnosis, and what a solver needs to know besides. Without an objection, each condition is
/// essential, cross-checked or redundant.
struct Analysis {
  /// The findings in words.
  Diagnosis diagnosis{};
  Findings findings{};
  /// As many conditions as there are free parameters, independent given the constraints at both ends: a
  /// full set at the start if there is one, else a full set at the end. Where the DAE has a singular point,
  /// which can take the place of a condition, there may be fewer.
  std::vector<int> essential_conditions{};
  /// Further conditions, of which only a solve can tell whether they agree with the essential ones.
  std::vector<int> cross_checked_conditions{};
  /// Whether the index or the free parameters differ between pieces, or the DAE has a singular point.
  bool structure_changes = false;
  /// Whether the equations are singular at some time, so that some of their solutions may be unbounded.
  bool has_singular_point = false;
  /// At most how many solutions are unbounded at all of them.
  int unbounded_solutions = 0;
  /// Essential conditions that ask an unknown to be finite at an end where one solution makes it infinite.
  /// Staying bounded decides their values.
  std::vector<int> bounding_conditions{};
  /// What switches demand of the solution. Only a solve can tell whether it is met. Ascending in time.
  std::vector<SwitchConstraint> switch_constraints{};
  /// Where a smooth forcing may have no solution: singular points, and some switches. Ascending.
  std::vector<double> irregular_times{};
};

/// The problem must be valid. The scaling guides the pivoting.
Analysis analyse(const Problem& problem, const Scaling& scaling);

}  // namespace lsdae::detail
