#pragma once

#include <vector>

#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// A time at which the structure is, or starts or ceases to be, another than the typical one.
struct Change {
  double time = 0;
  /// False if a rank drops there but the determinant does not vanish, so that solutions pass unharmed.
  bool singular = true;
  /// Whether it is the edge of a stretch with another structure.
  bool edge = false;
};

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

/// Whether the two have the same ranks in every round, and no pivot of either is passing through zero.
bool same_structure(const Snapshot& one, const Snapshot& other);

/// Reduces the DAE at the ends, at `samples` times between and at those of the `further` times that lie in
/// the piece, then follows the determinant to its zeros.
Survey survey(LocalDae& dae, const Piece& piece, int samples, std::span<const double> further);

}  // namespace lsdae::detail
