#pragma once

#include <algorithm>

namespace lsdae::detail {

/// The coefficients of one interval: N + 1 for each differentiated unknown, then N for each other.
struct BlockShape {
  int unknowns = 0;
  int differentiated = 0;
  int degree = 0;

  [[nodiscard]] int columns() const { return unknowns * degree + differentiated; }
  [[nodiscard]] int first_column(int unknown) const {
    return unknown * degree + std::min(unknown, differentiated);
  }
  [[nodiscard]] int width(int unknown) const { return degree + (unknown < differentiated ? 1 : 0); }
};

}  // namespace lsdae::detail
