#pragma once

#include <array>
#include <cstddef>

/// The thresholds of the diagnosis. Lengths are fractions of a piece.
namespace lsdae::detail::diagnosis {

/// Values agree if they differ by less than about this fraction of the terms that make them up.
inline constexpr double agreement = 1e-9;
/// A number within this many times its noise is dropped, and one within `close_call` times the margin is
/// decided by a vote.
inline constexpr double cancelled = 4;
inline constexpr double close_call = 16;
/// A condition that is nearly decided already would fix its parameter poorly, so it waits for better ones:
/// those that keep these shares of their size.
inline constexpr std::array independence_shares{0.1, 1e-2, 1e-4, 1e-8, 0.0};

/// Each piece is reduced at this many inner times, or at one if there are more pieces than the second.
inline constexpr int inner_samples = 3;
inline constexpr std::size_t few_pieces = 32;
/// And at this many times beside narrow features.
inline constexpr std::size_t most_feature_times = 32;
/// In place of a singular end, the first of these distances to a typical time at which the DAE is regular.
inline constexpr std::array steps_from_singular_end{1e-4, 1e-2, 1.0};

/// A message lists no more changes, conflicts or singular points, and the search finds no more in a piece.
inline constexpr std::size_t most_findings = 8;
/// For the search between the samples: evaluations in one piece, and products of series over all pieces.
inline constexpr int most_evaluations = 400;
inline constexpr double most_work = 2e7;
/// Changes this close are one, and those this close may belong to one zero.
inline constexpr double blur = 1e-4;
inline constexpr double cluster = 0.1;
/// The search locates a change to this, and leaves an unexplained gap alone below the second.
inline constexpr double resolution = 1e-10;
inline constexpr double narrow_gap = 1e-3;
/// A determinant that seems to vanish to a lower order does not vanish.
inline constexpr double least_order = 0.25;

/// Exponents at a singular point are measured at this distance and at twice it: far above the noise, and
/// close enough for them to be right to the second. An order within the third of an integer is that integer.
inline constexpr double singular_distance = 1e-5;
inline constexpr double exponent_tolerance = 1e-3;
inline constexpr double order_tolerance = 0.1;
/// A coefficient has a pole at an end if it still grows like one at this distance.
inline constexpr double pole_distance = 1e-14;

}  // namespace lsdae::detail::diagnosis
