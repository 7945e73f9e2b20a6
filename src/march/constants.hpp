#pragma once

#include <cstddef>
#include <cstdint>

/// The tuning constants of marching. None can make a wrong answer pass, since the estimate is of the result.
/// The exceptions are those under "The estimate" and "The growth guard".
namespace lsdae::detail::marching {

// Passes

/// The first march allows each window this share of the tolerance.
inline constexpr double first_share = 0.25;
/// A later one cuts that share by at most these factors: in general, and when it begins to follow small
/// values.
inline constexpr double deepest_cut = 1e-8;
inline constexpr double remembering_cut = 1e-2;
/// With growth beyond this exponent, errors count relative to small values too.
inline constexpr double notable_valley = 3;
inline constexpr int most_passes = 6;
/// In bytes. A solution of this size is not kept beside the next, and the memory is asked before it grows
/// further.
inline constexpr std::size_t large_solution = 32'000'000;
/// A march with fewer windows times squared unknowns gets another try after one that gained nothing.
inline constexpr std::int64_t cheap_pass = 50'000;
/// It may take so many times the windows of the last, or the square of that if it follows smaller values.
inline constexpr std::int64_t most_refinement = 20;
/// The first march aims at no smaller relative error.
inline constexpr double finest_in_double = 1e-14;
inline constexpr double finest_in_extended = 1e-15;
/// The degree rises by two for so many digits of the tolerance.
inline constexpr double digits_for_two_degrees = 3;
inline constexpr int highest_degree = 30;
/// For the choice of the degree, where the tolerance is absolute.
inline constexpr double assumed_rtol = 1e-8;

// Weights

/// The transfer rows get this weight over the response to unit noise in the equations. A larger one forces
/// inconsistent values on the next window, and from index 3 their errors then grow from window to window.
inline constexpr double firm_transfer = 100;
inline constexpr double soft_transfer = 3;
/// A smaller response is that of a stiff equation, and calls for no heavier transfer.
inline constexpr double least_amplification = 0.3;
/// Scales and weights are kept within these factors of the ideal ones, so that factors can be reused.
inline constexpr double scale_slack = 16;
inline constexpr double weight_slack = 3;
/// A window is solved again if its scales or its weight prove to be off by these factors.
inline constexpr double stale_scale = 1e3;
inline constexpr double stale_weight = 30;
inline constexpr int most_rescalings = 3;
/// An unknown's scale is at least this share of its noise in rounding units. The factors in double then
/// resolve it, and the corrections converge however short the window is.
inline constexpr double resolvable = 1e-8;
/// Below this, values lose digits to underflow.
inline constexpr double smallest_scale = 1e-290;
/// Before the first march, an unknown is taken to reach at least this share of its guessed size. One that
/// starts like a high power of t has no relative accuracy on any first window.
inline constexpr double share_of_guess = 1e-3;

// Corrections

/// Corrections end at this share of the local tolerance. At 1e-3 they would be the main error of a long run.
inline constexpr double correction_share = 1e-5;
inline constexpr int most_corrections = 30;
/// Corrections that have stalled are taken to shrink at this rate, which leaves nine times the last one.
inline constexpr double slowest_rate = 0.9;
/// Factors serve a step that differs by less, at the price of one more correction at most.
inline constexpr double same_step = 1e-10;
/// A march returns to double once its noise would be below this share of the tolerance.
inline constexpr double negligible_noise = 0.01;
/// The rounding of a switch time is corrected to first order if it is below this share of the window.
inline constexpr double correctable_offset = 1e-4;

// Gauss-Newton

/// The Jacobian is renewed when corrections shrink more slowly, but at most so often in a window.
inline constexpr double slow_rate = 0.1;
inline constexpr int most_factorizations = 5;
/// Errors are propagated through factors from within this relative distance of the solution.
inline constexpr double faithful_jacobian = 1e-4;
/// Corrections may stall at so many times their target. That is a hundredth of the local tolerance.
inline constexpr double stalled_correction = 1e3;
/// After a first correction below this, the next iterate is that close.
inline constexpr double early_renewal = 3e-3;
/// The step shrinks by this factor where the iteration fails.
inline constexpr double failure_shrinking = 0.4;
/// The rows of a nonlinear problem follow its unknowns down to this share of their largest sizes.
inline constexpr double nonlinear_scale_memory = 1e-9;

// The first window of a nonlinear problem

/// It is at most this share of the interval. One that succeeds at once is tried so many times longer.
inline constexpr double first_window_share = 0.1;
inline constexpr double first_lengthening = 8;
inline constexpr int most_damped_steps = 60;
/// A guess may be off by many orders, and the step of a square root then by twice as many.
inline constexpr double shortest_damping = 1e-20;
/// Each failure divides the window by ten.
inline constexpr int most_first_failures = 14;
inline constexpr int most_first_tries = 40;
/// The iteration has settled at this relative correction, or at this relative residual.
inline constexpr double settled_first_window = 1e-10;
inline constexpr double settled_residual = 1e-14;
/// The diagnosis needs a window whose highest terms and residual are below the first. One below the second
/// still serves as a guess.
inline constexpr double resolved_first_window = 1e-12;
inline constexpr double rough_first_window = 1e-2;
/// An unknown that falls by this factor in one step has vanished.
inline constexpr double vanishing_share = 1e-9;
/// Far below the weight of a condition, and far above rounding.
inline constexpr double anchor_weight = 1e-4;

// Events

/// A switch is located to this share of the window times the local tolerance, in at most so many cuts.
inline constexpr double switch_share = 1e-3;
inline constexpr int most_cuts = 8;
/// So many switches within this share of the interval are chatter.
inline constexpr int most_chatter = 100;
inline constexpr double chatter_span = 1e-6;
/// A singular point is located to this share of the interval.
inline constexpr double located_singularity = 1e-4;

// The step

/// The error, over what is allowed, that the next step aims at.
inline constexpr double aimed_error = 0.2;
inline constexpr double most_shrinking = 0.2;
inline constexpr double most_growth = 4;
/// These apply where the error is so far off that the order of convergence says nothing.
inline constexpr double far_off = 1e6;
inline constexpr double far_shrinking = 0.05;
/// A step that could change by less is kept, and with it the factors.
inline constexpr double least_shrinking = 0.92;
inline constexpr double least_growth = 1.15;
/// Windows go in runs while the step could grow by less than this.
inline constexpr double steady_growth = 1.8;
/// Errors within this many times the noise are accepted. At a higher index a shorter step raises the noise,
/// so without such a floor the step would spiral to zero.
inline constexpr double noise_floor = 20;
/// An error within this many times the noise does not hold the step back.
inline constexpr double mere_noise = 4;
/// A window of a run has at least this share of its neighbours' noise.
inline constexpr double noise_persistence = 0.7;
/// A window spans at least this many doubles, so that its nodes are distinct.
inline constexpr double fewest_doubles = 512;
/// At t = 0, it spans at least this share of the interval.
inline constexpr double shortest_share = 1e-100;
/// A narrow feature of the data limits the step up to so many of its widths behind it.
inline constexpr double feature_reach = 64;
/// So many windows in a row may miss the tolerance at the shortest step, before the march gives up.
inline constexpr int most_forced_windows = 200;
/// A jump at a switch that is so many times the errors is no error: the equations demand it.
inline constexpr double clear_breach = 1e3;

// Runs

inline constexpr int shortest_run = 4;
/// Longer runs fall out of the cache, and waste more after a rejection.
inline constexpr int longest_run = 256;
inline constexpr int run_for_each_rank = 32;
/// After so many of the longest runs with one step, a longer step is tried, since the errors may be noise.
/// Each try waits this many times longer than the last.
inline constexpr int patience = 4;
/// The factors of a run take at most so many bytes on a rank.
inline constexpr double run_bytes = 64e6;
/// The ranks share a run from this length on. One rank solves a shorter one faster than they could agree.
inline constexpr int shortest_shared_run = 32;
/// A rank marches alone for about so many windows times unknowns. Then it reports, and the next takes over.
inline constexpr int turn_length = 16'384;
/// The cap on the windows, unless the user sets one: about a minute's work on a small system.
inline constexpr std::int64_t most_windows = 10'000'000;
/// The cap also ends a march that has tried so many runs for each window that it allows.
inline constexpr int most_attempts = 100;

// The estimate

/// The factor on the gap between the two degrees.
inline constexpr double truncation_safety = 2;
/// So many rounding units cover storing a result and evaluating it.
inline constexpr double storage_roundings = 6;
inline constexpr int noise_samples = 2;
/// A residual between the nodes that is this many times that at the nodes shows what the nodes have missed.
inline constexpr double surprising = 100;
/// Above this share of the terms, the residual at the nodes already shows that the data are not smooth.
inline constexpr double visibly_rough = 1e-6;
/// Data that vary faster than any step could follow are taken for noise only up to this share of the terms.
inline constexpr double noisiest_data = 1e-5;
/// The noise of the data is measured anew after so many windows.
inline constexpr int noise_interval = 8;

// The growth guard

/// A window follows a mode with h |lambda| up to this to four digits or more. From about 15 it damps it.
inline constexpr double resolved_mode = 5;
/// A window is rejected if it is so much longer than that allows.
inline constexpr double guard_slack = 1.25;
/// A mode grows if it gains this exponent over the interval.
inline constexpr double notable_growth = 1;
/// A growth by this exponent takes the smallest double past the largest.
inline constexpr double beyond_doubles = 1500;
/// A coefficient is resolved if its highest terms are below this share of its variation on the window, or
/// below the second share of the equation's terms.
inline constexpr double resolved_coefficient = 1e-2;
inline constexpr double negligible_coefficient = 1e-6;
/// The modes are sampled densely where a coefficient varies by more than this share of the terms.
inline constexpr double swinging_coefficient = 0.5;
inline constexpr int careful_samples = 4;
/// Otherwise they are sampled in one of so many windows of a run.
inline constexpr int mode_interval = 16;

}  // namespace lsdae::detail::marching
