#pragma once

/// The thresholds of iterative refinement, in double and in extended precision.
namespace lsdae::detail::linear {

/// With a larger last correction, relative to the solution, a solve has failed.
inline constexpr double tolerable_correction = 1e-3;
/// Enough for corrections that only halve to gain nine digits.
inline constexpr int most_refinements = 30;
/// A step that shrinks the correction of every unknown this much leaves about its square, or else the
/// rounding floor. Another step would only confirm that.
inline constexpr double decisive_contraction = 1e-6;
/// A convergence that slows down by this factor from one step to the next has met the rounding floor.
inline constexpr double abrupt_slowing = 1000;

/// Extended corrections end at this share of each unknown's size: below the rounding of the stored result.
inline constexpr double extended_target = 1e-17;
/// Enough for corrections that only halve to gain every digit of a double.
inline constexpr int most_extended_corrections = 56;
/// Corrections that stall before they have shrunk this much prove nothing: the factors are too inaccurate.
inline constexpr double convincing_contraction = 1e-3;

}  // namespace lsdae::detail::linear
