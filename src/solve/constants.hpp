#pragma once

/// The thresholds of the refusals that take a solve, and of the messages.
namespace lsdae::detail::solving {

/// Without a diagnosis, refinement is as careful as this index needs.
inline constexpr int assumed_index = 3;
/// A solve that serves only to find something out has this tolerance, and values within it agree.
inline constexpr double auxiliary_rtol = 1e-9;
/// A refusal needs a mismatch of this many times the estimate, which may be a third of the error.
inline constexpr double refusal_margin = 4;
/// A fit is stuck at a switch if it is so within this many rounding units of its time.
inline constexpr double stuck_within = 1e4;
/// An unknown below this share of the largest is tiny, and its message offers an absolute tolerance.
inline constexpr double tiny_share = 1e-3;

}  // namespace lsdae::detail::solving
