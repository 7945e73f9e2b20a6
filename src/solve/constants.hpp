#pragma once

/// The thresholds of the refusals that take a solve, and of the messages.
namespace lsdae::detail::solving {

/// Without a diagnosis, refinement is as careful as this index needs.
inline constexpr int assumed_index = 3;
/// A solve that serves only to find something out has this tolerance, and values within it agree.
inline constexpr double auxiliary_rtol = 1e-9;
/// A refusal needs a mismatch of this many times the estimate, which may be a third of the error.
inline constexpr double refusal_margin = 4;
/// A fit is stuck at a switch if it is so within this many rounding units of its time, or this share of the
/// interval.
inline constexpr double stuck_within = 1e4;
inline constexpr double stuck_share = 1e-8;
/// The relative step of a guess's derivatives, and the relative size of the perturbation that makes it
/// generic.
inline constexpr double difference_step = 1e-6;
inline constexpr double perturbation = 1e-3;
/// A nonlinear problem is solved to this before it is checked or linearized.
inline constexpr double linearization_rtol = 1e-8;

/// On a given mesh, its iteration ends at this relative change or after so many steps, and must get below the
/// last.
inline constexpr double mesh_newton_target = 1e-12;
inline constexpr int most_mesh_newton_steps = 40;
inline constexpr double mesh_newton_noise = 1e-4;

/// A step of a continuation is solved to this, in so many rounds at most.
inline constexpr double continuation_rtol = 1e-4;
inline constexpr int continuation_rounds = 24;
/// A step changes the parameter by at most this factor or, where it passes zero, by this share of the way.
inline constexpr double largest_factor = 3;
inline constexpr double largest_share = 0.25;
/// A step grows by this after a success. The path ends below this share of the largest, or after so many.
inline constexpr double step_growth = 1.5;
inline constexpr double least_step = 1e-3;
inline constexpr int most_continuation_steps = 500;
/// The next step starts from the last mesh, and from every other point if it has more intervals than this,
/// since a layer that moves would leave its intervals behind.
inline constexpr int few_intervals = 48;

/// An unknown below this share of the largest is tiny, and its message offers an absolute tolerance.
inline constexpr double tiny_share = 1e-3;

}  // namespace lsdae::detail::solving
