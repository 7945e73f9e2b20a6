#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "fit/round.hpp"

namespace lsdae::detail {

/// Chooses each round's hp-mesh from the one before. It takes the first of these that changes anything:
/// cutting intervals or raising the degree, other weights, extended precision, and more nodes.
class Refiner {
 public:
  /// Collective.
  explicit Refiner(const PreparedProblem& prepared);

  /// None if nothing can help. With `is_fruitless`, the caller has seen that finer meshes do not. Collective.
  std::optional<HpMesh> next(const HpMesh& hp, const Round& round, bool is_fruitless);

 private:
  struct Plan {
    std::vector<Cuts> cuts;
    int degree;
  };

  [[nodiscard]] Plan follow_weak_mode(const HpMesh& hp, const WeakMode& weak) const;
  Plan follow_indicators(const HpMesh& hp, const Round& round);
  [[nodiscard]] Cuts cuts_for(const Mesh& mesh, std::int64_t j, const IntervalError& error) const;
  /// A fit moves what it cannot resolve in a long interval into a short neighbour, where that costs least. So
  /// the long neighbours of an unresolved interval are cut too.
  void grade_neighbours(const Mesh& mesh, const Round& round, std::vector<Cuts>& cuts) const;
  [[nodiscard]] int raised_degree(int degree, double decay, double above_noise) const;
  bool tries_other_weights(const HpMesh& hp, const Round& round);
  [[nodiscard]] bool tries_more_nodes(const HpMesh& hp, const Round& round) const;

  const PreparedProblem& prepared_;
  /// The ends and the breakpoints, where layers start.
  std::vector<double> corners_;
  /// Whether the options allow extended precision, and the data hold the digits for it.
  bool may_extend_ = false;
  /// The length of the worst interval in the round before, and the least relative estimate before this round.
  double worst_step_ = std::numeric_limits<double>::infinity();
  double least_estimate_ = std::numeric_limits<double>::infinity();
  /// Rounds that changed only the weights, since the mesh last changed.
  int reweightings_ = 0;
};

/// The verdict if the modes were resolved.
Verdict judge_but_for_modes(ErrorEstimate estimate, const Tolerance& tolerance);
/// The largest estimate of an unknown relative to its size, whether or not the modes are resolved.
double relative_error(const ErrorEstimate& estimate);

}  // namespace lsdae::detail
