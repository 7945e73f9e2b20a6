#pragma once

#include <memory>
#include <optional>

#include "fit/round.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// Rounds of a nonlinear problem. Each iterates on its mesh from the last iterate, by the Gauss-Newton
/// method, and then fits the linearization there. That gives the error estimate and the refinement of a
/// linear problem, whether or not the iteration has converged, since it may need a finer mesh to do so.
///
/// A step is halved until the next correction, with the same Jacobian, is smaller than its own. This is
/// Deuflhard's natural monotonicity test, which unlike the residual does not depend on the rows' weights.
class GaussNewton final : public RoundSolver {
 public:
  /// Both must outlive this. Collective.
  GaussNewton(const PreparedProblem& nonlinear, const Budget& budget);

  [[nodiscard]] std::optional<Round> round(const HpMesh& hp) override;
  [[nodiscard]] const PreparedProblem& linear() const override { return linear_; }

  /// Whether it has on any mesh, and else where the last iterate fits worst.
  [[nodiscard]] bool has_converged() const { return has_converged_; }
  [[nodiscard]] const Misfit& misfit() const { return misfit_; }

 private:
  /// The size of a full step relative to the iterate, and the share of it that was taken.
  struct Step {
    double size = 0;
    double damping = 0;
  };

  /// Whether it converges.
  bool iterate(const HpMesh& hp);
  Step step(const HpMesh& hp, double damping);
  void move_to(std::shared_ptr<const Curve> curve);

  const PreparedProblem& nonlinear_;
  const Budget& budget_;
  std::shared_ptr<const Curve> curve_;
  PreparedProblem linear_;
  /// The same function as the curve, on the present mesh.
  SolutionData iterate_;
  /// How far it has moved on that mesh, relative to its size.
  double distance_ = 0;
  Summary::Seconds seconds_;
  Misfit misfit_;
  bool has_converged_ = false;
  int unconverged_rounds_ = 0;
};

}  // namespace lsdae::detail
