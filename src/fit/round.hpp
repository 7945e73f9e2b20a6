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

/// Fits one linear problem on one hp-mesh after another. Members are collective.
class Fitter {
 public:
  /// The problem must outlive this.
  explicit Fitter(const PreparedProblem& prepared);

  /// None if a solution or its estimate is not finite. Once generic data have been fitted on a coarser mesh,
  /// `fits_generic_data` saves that test.
  [[nodiscard]] std::optional<Round> round(const HpMesh& hp, bool fits_generic_data) const;

  [[nodiscard]] RowWeights weights(const HpMesh& hp) const;
  /// The weighted least-squares problem at the given degree.
  [[nodiscard]] std::unique_ptr<SystemData> discretize(const HpMesh& hp, const RowWeights& weights,
                                                       const Options& options, int degree) const;

 private:
  [[nodiscard]] bool may_grow() const;
  [[nodiscard]] Fitted fit(const HpMesh& hp, SystemData& system) const;

  const PreparedProblem& prepared_;
  std::optional<CoefficientSizes> sizes_;
  mutable std::optional<bool> may_grow_;
};

void operator+=(Summary::Seconds& sum, const Summary::Seconds& more);

}  // namespace lsdae::detail
