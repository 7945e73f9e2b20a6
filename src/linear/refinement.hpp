#pragma once

#include <span>
#include <vector>

#include "scaling/scaling.hpp"
#include "space/norms.hpp"

namespace lsdae::detail {

/// Follows the iterates of a refinement, and says when to stop. It judges corrections in the H1_D norm, since
/// the residual and the Euclidean norm of a correction are tiny long before the solution is right.
class Refinement {
 public:
  /// Corrections are measured in the units of `scales`, if it has any.
  Refinement(const Space& space, Scaling scales);

  /// Starts from zero.
  void restart();
  /// Takes the next iterate, with the correction that led to it, or keeps a copy to find that. A refinement
  /// uses only one of the two. Collective.
  void advance(std::span<const double> iterate, std::span<const double> correction);
  void advance(std::span<const double> iterate);
  /// The size of a change, relative to the last iterate. Collective.
  [[nodiscard]] double relative_size(std::span<const double> change) const;

  [[nodiscard]] bool has_begun() const { return steps_ > 0; }
  [[nodiscard]] bool is_done() const { return done_; }
  /// Relative to the iterate. Infinite if anything is not finite.
  [[nodiscard]] double last_correction() const;

 private:
  /// The squared norm of each unknown, in its units.
  [[nodiscard]] std::vector<double> squares(std::span<const double> x) const;

  const Space& space_;
  Scaling scales_;
  InnerProducts products_;
  std::vector<double> previous_;
  std::vector<double> correction_;
  double solution_ = 0;
  double contraction_ = 1;
  int steps_ = 0;
  bool done_ = false;
};

}  // namespace lsdae::detail
