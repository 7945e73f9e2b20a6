#pragma once

#include <array>

/// The thresholds of the row weights.
namespace lsdae::detail::weighting {

/// Where the coefficients are sampled in an interval: near both ends, and at no simple fraction.
inline constexpr std::array sample_points{0.03, 0.47, 0.97};
/// An equation whose coefficients fade by less keeps its weight: a weight that varies costs accuracy at a
/// higher index.
inline constexpr double mild_fading = 10;
/// The share of the whole that makes an interval long: that of the first mesh.
inline constexpr double long_interval = 0.25;
/// Keeps the squares of the weighted rows in range.
inline constexpr double least_share = 1e-100;

}  // namespace lsdae::detail::weighting
