#pragma once

#include <optional>

#include "fit/round.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// A solution, its estimate, and the hp-mesh that gave it.
struct Candidate {
  HpMesh hp;
  SolutionData solution;
  ErrorEstimate estimate;
};

/// The end of a sequence of rounds.
struct Adapted {
  Attempt::End end = Attempt::End::finished;
  /// None if no round was finite.
  std::optional<Candidate> best{};
  std::optional<double> stuck_at{};
  Summary::Seconds seconds{};
};

/// What a sequence of rounds works towards.
enum class Goal { tolerance, resolved_modes };

/// Solves, estimates and refines, from `hp` on, until the goal is reached, refining stops helping, or the
/// budget is spent. It stops too where only the modes remain unproven, since other data must guide the
/// refinement then. Collective.
Adapted adapt(RoundSolver& solver, HpMesh hp, Goal goal, Budget& budget);

/// Of two candidates on nested meshes, the one to keep: the later if it is better verified, has the smaller
/// estimate, or contradicts the earlier. Collective.
bool supersedes(const Candidate& later, const Candidate& earlier, const Tolerance& tolerance);

}  // namespace lsdae::detail
