#pragma once

#include "diagnosis/analysis.hpp"
#include "diagnosis/classification.hpp"

namespace lsdae::detail {

struct SingularPoint {
  Piece piece;
  double time = 0;
};

/// Sorts the conditions into essential, cross-checked and redundant ones, or objects to them.
void examine_conditions(LocalDae& dae, const Ends& ends, const std::vector<SingularPoint>& singular_points,
                        Analysis& analysis);

}  // namespace lsdae::detail
