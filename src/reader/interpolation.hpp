#pragma once

#include <vector>

#include "expression/scope.hpp"

namespace lsdae::detail {

/// In the order of how many derivatives hold no impulse: from none to three.
enum class Interpolation { hold, linear, pchip, cubic };

/// The table through at least two points, whose arguments ascend.
Table interpolate(std::vector<Extended> arguments, const std::vector<Extended>& values, Interpolation kind,
                  bool repeats);

}  // namespace lsdae::detail
