#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "estimate/assessment.hpp"
#include "fit/hp_mesh.hpp"
#include "fit/weak_mode.hpp"

namespace lsdae::detail {

/// What a round found on one interval.
struct IntervalError : IntervalResidual {
  /// Its share in the error, relative to the unknowns' sizes, and where in it that lies.
  double indicator = 0;
  Side side = Side::both;
};

/// The outcome of fitting one hp-mesh at the degrees N and N + 2.
struct Round {
  /// The one that the options ask for.
  SolutionData solution;
  ErrorEstimate estimate;
  /// What the two degrees left of the whole residual, over what they removed.
  double stagnation = 0;
  /// For each local interval.
  std::vector<IntervalError> intervals;
  std::optional<WeakMode> weak;
  /// The same mesh, with the scaling and the envelope that this round has measured.
  HpMesh reweighted;
};

/// Fits a problem on one hp-mesh after another. Members are collective.
class RoundSolver {
 public:
  virtual ~RoundSolver() = default;

  /// None if there is no solution, or if it or its estimate is not finite.
  [[nodiscard]] virtual std::optional<Round> round(const HpMesh& hp) = 0;
  /// The problem or, if that is nonlinear, its latest linearization.
  [[nodiscard]] virtual const PreparedProblem& linear() const = 0;

  /// Whether generic data have been fitted on a mesh that all later ones refine, which saves that test.
  bool fits_generic_data = false;
};

/// For a linear problem.
class Fitter final : public RoundSolver {
 public:
  /// The problem must outlive this.
  explicit Fitter(const PreparedProblem& prepared);

  [[nodiscard]] std::optional<Round> round(const HpMesh& hp) override;
  [[nodiscard]] const PreparedProblem& linear() const override { return prepared_; }

  [[nodiscard]] RowWeights weights(const HpMesh& hp) const;
  /// The weighted least-squares problem at the given degree.
  [[nodiscard]] std::unique_ptr<SystemData> discretize(const HpMesh& hp, const RowWeights& weights,
                                                       const Options& options, int degree) const;

 private:
  [[nodiscard]] bool may_grow();
  [[nodiscard]] Fitted fit(const HpMesh& hp, SystemData& system) const;

  const PreparedProblem& prepared_;
  std::optional<CoefficientSizes> sizes_;
  std::optional<bool> may_grow_;
};

void operator+=(Summary::Seconds& sum, const Summary::Seconds& more);

}  // namespace lsdae::detail
