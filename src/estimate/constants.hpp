#pragma once

/// The thresholds of the error estimate and of the rule for "met".
namespace lsdae::detail::estimate {

/// An added unknown has converged at this relative error, if rtol is tighter. Two solutions that agree to
/// four digits in every unknown have not dropped a feature that only a derivative shows.
inline constexpr double converged = 1e-4;
/// The same bound for the residual at a point, relative to the terms there. The error estimate is the sharp
/// test; this one finds an interval so short that a wrong solution on it costs nothing in the L2 norm.
inline constexpr double small_residual = 1e-4;

/// An unknown within this many times its error of zero has no size of its own.
inline constexpr double indistinct = 4;
/// An unknown below this share of the other terms in its equations is zero to the rounding of those terms.
inline constexpr double cancelled = 1e-14;
/// One that is only noise is zero too, unless the noise is above this share: then no digit is left of it.
inline constexpr double cancelled_to_noise = 1e-6;
/// An error is mostly rounding if truncation is within this many times that part.
inline constexpr double rounding_dominates = 3;

}  // namespace lsdae::detail::estimate
