#pragma once

#include <memory>
#include <span>

#include "system/assembly.hpp"

namespace lsdae::detail {

/// The least-squares problem of a DAE on one space: minimize |Ac - r| subject to Cc = 0. The constructors and
/// the setters are collective.
class Discretization {
 public:
  /// The plain method.
  Discretization(const std::shared_ptr<const Space>& space, const Problem& problem, const Options& options);
  Discretization(std::shared_ptr<const Space> space, const Problem& problem, const Options& options,
                 RowWeights weights);

  [[nodiscard]] const std::shared_ptr<const Space>& space() const { return space_; }
  [[nodiscard]] const Collocation& collocation() const { return collocation_; }
  [[nodiscard]] const RowWeights& weights() const { return weights_; }
  [[nodiscard]] const BlockMatrix& matrix() const { return *matrix_; }
  BlockMatrix& matrix() { return *matrix_; }
  /// This rank's rows of r.
  [[nodiscard]] std::span<const double> rhs() const { return {rhs_.data(), matrix_->local_rows()}; }
  /// Spent in assembly so far, on this rank.
  [[nodiscard]] double seconds() const { return seconds_; }

  /// Takes q and d from a problem with the same A, B and G.
  void set_data(const Problem& problem);
  /// If either throws, r stays as it was.
  void set_forcing(const MatrixFunction& forcing);
  void set_condition_values(std::span<const double> values);

 private:
  std::shared_ptr<const Space> space_;
  Collocation collocation_;
  RowWeights weights_;
  std::unique_ptr<BlockMatrix> matrix_;
  Buffer rhs_;
  double seconds_ = 0;
};

/// Copies of A and C as AIJ matrices, and of r. Collective.
Owned<Mat> copy_matrix(const BlockMatrix& matrix);
Owned<Mat> copy_constraints(const Space& space);
Owned<Vec> copy_rhs(const Discretization& discretization);

}  // namespace lsdae::detail
