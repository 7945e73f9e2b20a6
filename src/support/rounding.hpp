#pragma once

#include <limits>

namespace lsdae::detail {

/// The largest relative error of one operation in double.
inline constexpr double double_rounding = std::numeric_limits<double>::epsilon() / 2;
/// The same for Extended, with room for its functions, which lose a few bits.
inline constexpr double extended_rounding = 1e-30;

}  // namespace lsdae::detail
