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

/// The error may converge more slowly than the residual, from which it is extrapolated.
inline constexpr double extrapolation_safety = 4;
/// Two degrees that agree to rounding would otherwise make that extrapolation infinite.
inline constexpr double most_stagnation = 1e6;
/// A fit stagnates where two more degrees leave this many times more of the residual than they remove.
inline constexpr double stagnating = 1.5;
/// A residual within this many times its rounding errors may be nothing else.
inline constexpr double noise_margin = 2;
/// Where a solution has decayed, the rows still carry this share of the rounding of their largest terms.
inline constexpr double distant_noise = 0.25;

/// The factor on the largest response to random rounding errors. One sample may be small by chance, so more
/// are drawn unless it is below this share of the truncation error.
inline constexpr double rounding_safety = 3;
inline constexpr int rounding_samples = 3;
inline constexpr double negligible_rounding = 0.1;
/// What storing and evaluating a solution in double may cost, relative to its size.
inline constexpr double evaluation_error = 4e-15;
/// Samples at twice as many points as the degree may miss a maximum by this factor.
inline constexpr double sampling_safety = 1.2;

/// The equations are tried at this many times over the whole interval at least, and this many in each
/// interval.
inline constexpr double fewest_times = 1024;
inline constexpr int fewest_times_in_interval = 17;
/// A polynomial residual is larger at the ends than at the nodes, but not by this much.
inline constexpr double surprising_defect = 100;
/// At a singularity such as that of sqrt(t), the error falls so slowly with the degree N that it is up to
/// this many times N the change from one degree to the next but one.
inline constexpr double slowest_convergence = 4;

/// Generic data count as fitted below this relative residual. A mode that the fit cannot follow leaves one
/// near 1, and a smaller one only by a chance of about its size.
inline constexpr double generic_residual = 1e-4;
/// Or below this one, if rounding explains it.
inline constexpr double generic_noise = 1e-2;
/// Generic forcing vanishes to this order at irregular times, where a constant may have no solution.
inline constexpr int generic_flatness = 4;
/// Frozen modes are tried at about this many times, and may grow by the exponential of this over the
/// interval.
inline constexpr double growth_samples = 64;
inline constexpr double harmless_growth = 1;
/// Each surplus condition costs a solve. With more, the modes count as unresolved.
inline constexpr int most_surplus_conditions = 64;

}  // namespace lsdae::detail::estimate
