#pragma once

#include "linear/kkt_parts.hpp"
#include "linear/product_matrix.hpp"
#include "parallel/petsc.hpp"
#include "system/block_matrix.hpp"

namespace lsdae::detail {

/// The KKT matrix over A's blocks and C: as a PETSc shell, and as a nest that shows its blocks. Both have the
/// same product, which takes A and its transpose in one pass.
class KktOperator {
 public:
  /// The matrix must outlive this. Collective.
  KktOperator(const BlockMatrix& matrix, double alpha);
  KktOperator(const KktOperator&) = delete;
  KktOperator& operator=(const KktOperator&) = delete;

  /// The operator behind a shell, or null if it is not ours.
  static const KktOperator* behind(Mat matrix);

  [[nodiscard]] const BlockMatrix& matrix() const { return matrix_; }
  [[nodiscard]] double alpha() const { return alpha_; }
  [[nodiscard]] Mat shell() const { return shell_; }
  /// The nest once there is one, and the shell until then.
  [[nodiscard]] Mat mat() const { return nest_ != nullptr ? nest_ : shell_; }
  [[nodiscard]] std::size_t local_size() const { return rows_ + columns_ + constraints_; }

  template <class Scalar>
  [[nodiscard]] KktParts<Scalar> split(std::span<Scalar> vector) const {
    return {vector.first(rows_), vector.subspan(rows_, columns_), vector.last(constraints_)};
  }

  /// Makes the nest, unless it is there. That takes as long as a small solve, so it waits until a user can
  /// see it. With `as_aij`, A and C are assembled, and all products use those. Collective.
  void create_nest(bool as_aij);

  /// From now on the operator has C + `change`, which must outlive this. The structured QR keeps C.
  void perturb_constraints(Mat change) { constraint_change_ = change; }

 private:
  void multiply(KktInput x, KktOutput y) const;
  void multiply_assembled(KktInput x, KktOutput y) const;
  void add_constraint_change(KktInput x, KktOutput y) const;

  const BlockMatrix& matrix_;
  double alpha_;
  std::size_t rows_;
  std::size_t columns_;
  std::size_t constraints_;
  Owned<Mat> shell_;
  MatrixActions a_actions_;
  MatrixActions c_actions_;
  Owned<Mat> a_;
  Owned<Mat> c_;
  Owned<Mat> nest_;
  bool is_assembled_ = false;
  Mat constraint_change_ = nullptr;
};

}  // namespace lsdae::detail
