#pragma once

#include <optional>
#include <vector>

#include "diagnosis/findings.hpp"
#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// Whether the differentiated unknowns can stay continuous across a breakpoint.
struct Continuity {
  /// Set if no solution can.
  std::optional<Jump> jump;
  /// Otherwise, what a solution must meet to do so.
  std::vector<SwitchConstraint> constraints;
  /// Whether a smooth forcing would make a jump, since the given one only makes up for the coefficients.
  bool needs_matched_forcing = false;
};

/// Compares the values that the constraints allow just `before` a breakpoint with those just `after` it.
Continuity examine_continuity(LocalDae& dae, const Snapshot& before, const Snapshot& after);

}  // namespace lsdae::detail
