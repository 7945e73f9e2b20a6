#pragma once

#include <span>
#include <vector>

#include "diagnosis/changes.hpp"

namespace lsdae::detail {

/// The structure of a DAE over one piece.
struct Survey {
  /// At a time with the structure that most of the piece has.
  Snapshot typical;
  /// At the two ends. Absent unless the typical structure is regular.
  Snapshot first;
  Snapshot last;
  /// Ascending.
  std::vector<Change> changes;
};

/// Reduces the DAE at the ends, at `samples` times between and at those of the `further` times that lie in
/// the piece, then follows the determinant to its zeros.
Survey survey(LocalDae& dae, const Piece& piece, int samples, std::span<const double> further);

}  // namespace lsdae::detail
