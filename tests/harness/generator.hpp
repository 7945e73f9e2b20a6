#pragma once

#include <lsdae/problem.hpp>

#include <cstdint>
#include <string>

namespace lsdae::test {

/// A well-posed DAE of which everything is known.
struct Generated {
  int index = 0;
  int free_parameters = 0;
  /// With callbacks, `exact` and `exact_derivative`. Some have surplus conditions, which agree.
  Problem problem;
  /// The same as a problem file with an [exact] table. The unknowns have the same names and order.
  std::string text;
};

constexpr double default_decades = 20;

/// Hides a canonical form of index `seed % 6` behind smooth time-varying transformations of the equations
/// and the unknowns. The units of time, of each unknown and of each equation lie within `decades` orders
/// of magnitude. A seed gives the same DAE on every platform, and in any units.
Generated generate(std::uint64_t seed, double decades = default_decades);

}  // namespace lsdae::test
