#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "fit/round.hpp"

namespace lsdae::detail {

/// Chooses each round's layout from the one before. It never looks at the tolerance: a tighter one passes
/// through the same solutions as a looser one, and so can only end better.
class Refiner {
 public:
  explicit Refiner(const Task& task) : task_(task) {}

  /// `missed` are local intervals that must be halved, or is empty. None if refining cannot help. Collective.
  std::optional<Layout> next(const Layout& layout, const Round& round, const std::vector<bool>& missed);

 private:
  struct Choice {
    std::vector<bool> halved;
    int degree;
  };

  [[nodiscard]] Choice follow_weak_mode(const Layout& layout, const WeakMode& weak) const;
  Choice follow_indicators(const Layout& layout, const Round& round);
  /// For rounds in which neither the mesh nor the degree changes.
  bool tries_other_weights(const Layout& layout, const Round& round);
  [[nodiscard]] bool tries_more_nodes(const Layout& layout, const Round& round) const;
  [[nodiscard]] int raised_degree(int degree, const IntervalState& worst) const;

  const Task& task_;
  /// The length of the worst interval in the round before, and the least relative estimate before this round.
  double worst_step_ = std::numeric_limits<double>::infinity();
  double least_estimate_ = std::numeric_limits<double>::infinity();
  /// Rounds that changed only the weights, since the mesh last changed.
  int reweightings_ = 0;
};

}  // namespace lsdae::detail
