#pragma once

#include <cstdint>

/// The tuning constants of stage solves. Only those under "The estimate" and "The growth guard" can make a
/// wrong answer pass.
namespace lsdae::detail::stages {

// The choice

/// From this many unknowns on, stage solves are faster than the QR of a window.
inline constexpr int fewest_unknowns = 200;
/// Above the highest degree, the eigenvectors of the Radau matrix cost more than six digits.
inline constexpr int lowest_degree = 3;
inline constexpr int highest_degree = 13;
/// The degree is 5 down to the first tolerance, 7 down to the second, and 9 below.
inline constexpr double loose_rtol = 1e-4;
inline constexpr double tight_rtol = 1e-7;
/// A window works with about so many vectors for each node.
inline constexpr double work_blocks = 12;

// The sparse solver

/// Up to so many unknowns, messages cost more than they save, and each rank factors the whole matrix.
inline constexpr int small_system = 15'000;
/// A matrix with at most so many entries in a row is like a chain or a circuit. Its factors have no dense
/// fronts, and KLU is fastest.
inline constexpr double thin_rows = 4.5;
/// In a small system it is fastest up to so many.
inline constexpr double small_rows = 16;
/// The per cent by which MUMPS's workspace exceeds its forecast. Constraints delay many pivots.
inline constexpr int spare_workspace = 200;
/// For an iterative solver, unless the user sets it.
inline constexpr double iterative_rtol = 1e-10;
/// The factors of several steps are kept while they are for no more unknowns than this in all.
inline constexpr int kept_unknowns = 100'000;
inline constexpr int most_kept_steps = 6;
/// Factors serve a step that differs by less.
inline constexpr double same_step = 1e-9;

// The ladder

/// No window is longer than this share of the interval. The first march keeps to it.
inline constexpr double longest_share = 0.125;
/// New factors for a step twice as long pay after so many windows, and if so many are left.
inline constexpr int patience = 6;
/// A later march starts with at least this share of the step of the first.
inline constexpr double boldest_cut = 1.0 / 16;
/// It aims at this error of its worst window, over what is allowed. The rung below adds a margin.
inline constexpr double pilot_aim = 0.8;
/// After a window that could not be solved.
inline constexpr double failed_shrinking = 0.25;
/// After so many rejections at the start of a piece, the step falls by this factor at once.
inline constexpr int hopeless_rejections = 4;
inline constexpr double plunge = 1.0 / 1024;
/// No window is shorter than this share of its piece.
inline constexpr double shortest_share = 1e-24;
inline constexpr std::int64_t most_windows = 200'000;
/// The first march gives up after so many windows for each that it had planned.
inline constexpr int pilot_overrun = 8;
/// A singular stage matrix at so many steps in a row shows a singular pencil.
inline constexpr int singular_steps = 3;

// Corrections

/// They end at this share of the error that a window may have.
inline constexpr double correction_share = 1e-3;
inline constexpr int most_corrections = 12;
/// A linear window that needed no correction spares so many of the next ones theirs.
inline constexpr int trusted_windows = 8;
/// The Jacobians are renewed until a correction is below this share of the sizes.
inline constexpr double settled = 1e-3;
/// GMRES on a window: its tolerance, the steps that call for new factors, and those that are a failure.
inline constexpr double krylov_rtol = 1e-4;
inline constexpr int slow_krylov = 8;
inline constexpr int most_krylov = 30;

// The estimate

/// On x' = lambda x over 1000 windows, for lambda h anywhere in the left half-plane, the error is at most 3.6
/// times the response to the residual.
inline constexpr double truncation_safety = 6;
/// The response to the residual holds rounding errors too. So many times their own estimate count as that.
inline constexpr double noise_floor = 4;
/// A residual between the nodes is rounding up to so many units of the terms.
inline constexpr double probe_noise = 64;
/// The data are tried at about so many times over the whole interval, so many at once.
inline constexpr double fewest_times = 512;
inline constexpr int probes_at_once = 8;
/// A jump is real if a shorter step changes it by less than this share.
inline constexpr double lasting_jump = 0.01;
/// A jump is one that the equations do not see if its terms in A x cancel to this share.
inline constexpr double unseen_jump = 1e-12;

// The growth guard

/// A window follows a mode to four digits while h |lambda| is below this times the degree.
inline constexpr double resolved_for_degree = 0.7;
/// Matrices are symmetric or diagonally dominant to this share of a row, which covers their rounding.
inline constexpr double row_slack = 1e-14;
/// A matrix with unit diagonal is semidefinite if it is definite with this added.
inline constexpr double definite_slack = 1e-13;
/// The ratio of the bounds on growth that are tried, and that of the shifts of the search.
inline constexpr double bound_ratio = 4;
inline constexpr double shift_ratio = 10;
/// In units of one over the interval. The longest window follows slower modes anyway.
inline constexpr double first_shift = 60;
inline constexpr double last_shift = 1e18;
/// Past the fastest rate that the rows suggest, so many more shifts follow at this ratio.
inline constexpr int far_shifts = 3;
inline constexpr double far_ratio = 1000;
/// A shift answers for the modes within this factor of it, which is more than the root of that ratio.
inline constexpr double sight = 50;
inline constexpr int arnoldi_steps = 50;
/// A Ritz value counts if so many last steps have moved it by less than this share of its distance from the
/// unit circle.
inline constexpr int settling_steps = 8;
inline constexpr double clear_of_circle = 0.05;
/// A Krylov space is invariant if a unit vector's image leaves it by less.
inline constexpr double invariant = 1e-12;
/// A true mode moves by less than the second share when the entries change by the first. An infinite
/// eigenvalue that rounding has made finite moves by its own size.
inline constexpr double entry_change = 1e-12;
inline constexpr double mode_change = 0.05;
/// It must show again in so many searches, whose shifts differ by this ratio.
inline constexpr int confirmations = 2;
inline constexpr double confirming_ratio = 1.5;
/// A varying Jacobian is checked again when a row has changed by this share.
inline constexpr double notable_change = 0.25;

}  // namespace lsdae::detail::stages
