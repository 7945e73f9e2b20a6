#pragma once

#include <array>
#include <cstdint>

/// The thresholds of the global fit.
namespace lsdae::detail::fit {

/// The first round's degree, and how much higher the second solution of each round is.
inline constexpr int first_degree = 8;
inline constexpr int degree_step = 2;

/// How the index changes the choice between shorter intervals and a higher degree. Rounding errors grow like
/// (N^2 / h)^(index - 1), and the work like N^3.
struct ByIndex {
  /// The first mesh has 2^halvings intervals.
  int halvings;
  int highest_degree;
  /// An interval is smooth, and left to the degree, if two more degrees shrink its residual this much.
  double smooth_decay;
  /// One round raises the degree by at most this, and aims at no more than this gain, since each needless
  /// degree adds to the rounding error.
  int most_raise;
  double most_gain;
  /// How many cuts of a geometric mesh one round makes towards a layer. It may overshoot by as many.
  int layer_cuts;
  /// And how many equally spaced ones in any other interval that is far from resolved.
  int even_cuts;
};
inline constexpr std::array<ByIndex, 4> by_index{{
    {2, 18, 0.2, 8, 1e5, 4, 3},  // Up to index 1.
    {2, 22, 0.3, 8, 1e5, 2, 1},
    {1, 34, 0.45, 8, 1e5, 1, 1},
    {0, 34, 0.45, 6, 1e4, 1, 1},  // From index 4.
}};
/// Interpolation at equally spaced points loses digits with the degree, and its weights turn negative.
inline constexpr int highest_uniform_degree = 10;
inline constexpr int highest_uniform_quadrature_degree = 5;

/// The ratio of a geometric mesh. A power of the distance then converges like 3^-N on each interval.
inline constexpr double grading = 4;
/// An interval whose residual hardly falls with the degree is far from resolved, and is cut more than once.
inline constexpr double unresolved_decay = 0.6;
/// Neighbours whose lengths differ more than this are not part of one geometric mesh.
inline constexpr double abrupt_lengths = 20;
/// The first mesh is graded around a narrow feature, from this relative width up to this share of the
/// interval.
inline constexpr double narrowest_feature = 1e-12;
inline constexpr double widest_feature = 1.0 / 16;
/// No interval is cut below this many rounding units of its ends, since its nodes would be too far off, nor
/// below this share of the whole, which keeps the weights in range.
inline constexpr double shortest_in_roundings = 1e3;
inline constexpr double shortest_share = 1e-60;

/// Intervals within this factor of the worst are refined with it.
inline constexpr double marked_share = 0.02;
/// Residuals below this many rounding errors are noise, which no refinement lowers.
inline constexpr double noise_level = 4;
/// A decay below this is chance, and would suggest too small a raise of the degree.
inline constexpr double fastest_decay = 1e-4;
/// Two lengths within this factor count as the same, where a cut would make them differ by 2.
inline constexpr double same_length = 0.75;
/// A round gains if it lowers the least relative estimate to this share.
inline constexpr double gain = 0.5;

/// A mesh is solved again with other weights if they change by this factor, at most twice. Under a growing
/// mode, each round uncovers only ten more digits of its envelope, so that may take more.
inline constexpr double notable_rescaling = 30;
inline constexpr int most_rescalings = 2;
inline constexpr int most_envelopes = 20;
/// More nodes average out rounding errors: this many times more in a round, up to about this many, while
/// intervals * oversampling * unknowns^2 stays below the last.
inline constexpr int oversampling_step = 4;
inline constexpr int most_oversampled_nodes = 100;
inline constexpr std::int64_t affordable_oversampling = 20'000;

/// The default cap on the intervals is this over unknowns^2, within these bounds, or so many times the first
/// mesh.
inline constexpr std::int64_t affordable_size = 1'000'000;
inline constexpr std::int64_t least_cap = 512;
inline constexpr std::int64_t largest_cap = 100'000;
inline constexpr std::int64_t cap_in_first_meshes = 4;
/// All rounds together may have this many times the intervals of the cap.
inline constexpr std::int64_t work_in_meshes = 8;
/// Generic data may have this many intervals more than the user's needed.
inline constexpr std::int64_t generic_intervals = 4096;
/// One coarse mesh can be singular by chance, but not this many.
inline constexpr int most_breakdowns = 3;
/// Data that are noisier than rounding explains look rough on every mesh. So the work ends at this relative
/// error or less, once this many times the intervals, and some more, have gained nothing.
inline constexpr double noisy_data = 1e-6;
inline constexpr std::int64_t fruitless_factor = 16;
inline constexpr std::int64_t fruitless_intervals = 64;
/// At a higher index such noise grows with every refinement. It has taken over where the residual is below
/// the first, and yet the estimate is this many times the best.
inline constexpr double noisy_residual = 1e-9;
inline constexpr double noise_takes_over = 1e3;
/// Where data may conflict, a residual that stagnates this much is what no mesh can remove.
inline constexpr double conflicting = 1e3;
/// Refining is pointless once truncation is below this share of a rounding error that no round can lower.
inline constexpr double negligible_truncation = 0.25;
/// An interval that cannot be cut is stuck above this relative residual, which the rounding of its times
/// explains.
inline constexpr double stuck_residual = 1e-9;
/// So is one below this share of the whole: at a higher index, rounding ends the refinement before the
/// doubles do.
inline constexpr double stuck_length = 1e-9;
/// An unknown matters in its equations above this share of their other terms.
inline constexpr double significant_share = 1e-3;
/// On a given mesh, the reference solution is refined until it has this many digits.
inline constexpr double reference_rtol = 1e-2;

/// The Gauss-Newton steps on one mesh, and the least share of a step that damping may leave.
inline constexpr int most_newton_steps = 24;
inline constexpr double least_damping = 1e-4;
/// A damped step must shrink the next correction by this share of its own share.
inline constexpr double sufficient_decrease = 0.25;
/// A step of this relative size leaves about its square, which is rounding.
inline constexpr double newton_target = 1e-9;
/// Where steps fail below this size, noise or truncation is what stops them, and the estimate covers that.
inline constexpr double newton_noise = 1e-3;
/// On a coarse mesh, the iteration should rather give up an equation somewhere than a condition.
inline constexpr double newton_condition_weight = 1e3;
/// The iteration fails for good on a mesh that resolves its linearization to this, or on this many in a row.
inline constexpr double resolved_linearization = 1e-4;
inline constexpr int most_unconverged_rounds = 12;

/// A mode is weak if its energy rises by this factor from one degree to the next but one.
inline constexpr double weak_energy_rise = 4;
/// It is free if its residual is below this share of its terms: a few dozen roundings.
inline constexpr double free_residual = 4e-15;
/// To show that the problem is singular, it must meet each equation to this share of its terms there, unless
/// it is below the second share of its peak in all that equation's unknowns. Under a growth beyond the third,
/// a logarithm, the weights may be so far off that any function looks free.
inline constexpr double singular_residual = 1e-10;
inline constexpr double singular_support = 1e-6;
inline constexpr double singular_growth = 28;
/// It is a spike, and no solution of the DAE, if its highest terms are above this share of it.
inline constexpr double spike_roughness = 0.1;
/// Below the larger share of its peak, a mode may be cut off by truncation. Below the smaller, it always is.
inline constexpr double mode_support = 1e-3;
inline constexpr double mode_floor = 1e-10;
/// A mode that varies this much within an interval needs more than one weight there.
inline constexpr double steep_mode = 30;
/// A mode whose roughness is below the first is resolved, and one below the second gains from this degree.
inline constexpr double resolved_mode = 1e-16;
inline constexpr double smooth_mode = 1e-3;
inline constexpr int mode_degree = 14;
/// Logarithms of a growth: the squares of the solution must stay in range, and weights that are off by less
/// than the second do no harm.
inline constexpr double most_growth = 330;
inline constexpr double notable_growth = 5;

}  // namespace lsdae::detail::fit
