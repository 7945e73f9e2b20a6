#pragma once

#include "expression/probe.hpp"

namespace lsdae::detail {

struct Root {
  Extended time;
  /// Zero if the time is exact.
  double uncertainty = 0;
};

/// Where the program's formula, evaluated in Extended, changes its sign. In double it does so in `blur`.
/// The search stays within `room`, and `size` is that of the times whose rounding limits the result.
Root precise_root(const Program& program, Range blur, Range room, double size, SearchBudget& budget);

}  // namespace lsdae::detail
