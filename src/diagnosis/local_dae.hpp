#pragma once

#include <lsdae/problem.hpp>

#include <memory>
#include <vector>

#include "diagnosis/expansion.hpp"
#include "diagnosis/reduction.hpp"
#include "scaling/scaling.hpp"

namespace lsdae::detail {

/// The reduced DAE at one time of a piece.
struct Snapshot {
  Piece piece;
  double time = 0;
  std::shared_ptr<const Reduction> reduction;

  const Reduction* operator->() const { return reduction.get(); }
};

/// A problem in scaled units, seen at one time after another.
class LocalDae {
 public:
  LocalDae(const Problem& problem, const Scaling& scaling) : problem_(problem), scaling_(scaling) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }
  ErrorSampler& sampler() { return sampler_; }
  /// Whether A and B have shown that they do not depend on time.
  [[nodiscard]] bool constant() const { return constant_ != nullptr; }
  /// A measure of the effort so far, in products of series.
  [[nodiscard]] double work() const { return work_; }

  Snapshot at(const Piece& piece, double time);

  /// `length` Taylor coefficients of each equation's forcing. Their noise includes what `agreement` allows.
  std::vector<StochasticReal> forcing(const Snapshot& where, int length);
  /// Widens the noise of one equation's series in `forcing` by a fraction of the largest value that this
  /// forcing has anywhere, so that the far tail of a pulse agrees with zero.
  void allow_for_tail(std::vector<StochasticReal>& forcing, int equation, double fraction);

 private:
  Reduction reduce_at(const Piece& piece, double time);
  std::vector<Row> rows_of(Expansion& derivatives, Expansion& values, int length);

  const Problem& problem_;
  const Scaling& scaling_;
  ErrorSampler sampler_;
  /// The length of series that has sufficed so far. Small problems can afford terms to spare.
  int length_ = problem_.unknowns > 64 ? 2 : 4;
  /// Whether the derivatives of A and B have proved to matter, so that they are worth more effort.
  bool differentiates_ = false;
  double work_ = 0;
  std::shared_ptr<const Reduction> constant_;
  std::vector<double> forcing_sizes_;
};

}  // namespace lsdae::detail
