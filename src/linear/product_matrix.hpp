#pragma once

#include <functional>
#include <span>

#include "parallel/petsc.hpp"

namespace lsdae::detail {

/// A matrix that is kept in a layout of our own. The functions are collective.
struct MatrixActions {
  using Product = std::function<void(std::span<const double> in, std::span<double> out)>;

  std::size_t local_rows = 0;
  std::size_t local_columns = 0;
  Product multiply;
  Product multiply_transposed;
  /// A copy as AIJ.
  std::function<Owned<Mat>()> assemble;
};

/// It as a PETSc shell with both products, norms and conversion. The last two go through a copy. The actions
/// must outlive it. Collective.
Owned<Mat> create_product_matrix(const Comm& comm, const MatrixActions& actions);

/// What MatConvert gives for a matrix of which `copy` holds the entries. Collective.
void convert_copy(Mat copy, MatType type, MatReuse reuse, Mat* result);

}  // namespace lsdae::detail
