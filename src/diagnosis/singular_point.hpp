#pragma once

#include <vector>

#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// How the solutions of the homogeneous DAE behave at a singular point.
struct SingularPoint {
  double time = 0;
  /// At most how many of them are unbounded, so that each saves a condition.
  int unbounded = 0;
  /// If it is exactly one, and its course is known: the unknowns in which it is unbounded, the most first.
  std::vector<int> unbounded_unknowns{};
};

/// From the poles of M in the reduced ODE x' = M x. A row with the diagonal c / distance gives a solution
/// like distance^c, and each integration adds one to that exponent.
SingularPoint examine_singular_point(LocalDae& dae, const Piece& piece, double time);

/// Whether an entry of A or B grows like 1 / distance or faster towards an end of a piece. The determinant
/// does not show that.
bool has_pole(const Problem& problem, const Piece& piece, double end);

}  // namespace lsdae::detail
