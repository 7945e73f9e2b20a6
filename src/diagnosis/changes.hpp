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

/// Whether the two have the same ranks in every round, and no pivot of either is passing through zero.
bool same_structure(const Snapshot& one, const Snapshot& other);

/// Follows the determinant and the other pivots to their zeros between the `samples`, which ascend and span
/// one piece. Gives the first few changes, ascending.
std::vector<Change> find_changes(LocalDae& dae, const Snapshot& typical,
                                 const std::vector<Snapshot>& samples);

}  // namespace lsdae::detail
