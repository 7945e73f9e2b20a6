#include "linear/assembled_kkt.hpp"

#include <array>
#include <cmath>

#include "space/constraints.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {
namespace {

Owned<Mat> scaled_identity(const Comm& comm, std::size_t local_size, double value) {
  const std::int64_t first = comm.count_before(static_cast<std::int64_t>(local_size));
  SparseRows rows;
  comm.together([&] {
    for (std::size_t i = 0; i < local_size; ++i) {
      rows.add(first + static_cast<std::int64_t>(i), value);
      rows.end_row();
    }
  });
  return create_aij(comm, rows, local_size);
}

Owned<Mat> transposed(Mat matrix) {
  Owned<Mat> result;
  check(MatTranspose(matrix, MAT_INITIAL_MATRIX, result.out()));
  return result;
}

Owned<Mat> product(Mat left, Mat right) {
  Owned<Mat> result;
  check(MatMatMult(left, right, MAT_INITIAL_MATRIX, 2.0, result.out()));
  return result;
}

double norm(Mat matrix) {
  double value = 0;
  check(MatNorm(matrix, NORM_INFINITY, &value));
  return value;
}

}  // namespace

Owned<Mat> assemble_kkt(const KktOperator& kkt, bool for_splits) {
  const Space& space = kkt.matrix().space();
  const Comm& comm = space.comm();
  const Owned<Mat> a = copy_matrix(kkt.matrix());
  const Owned<Mat> c = copy_constraints(space);
  const Owned<Mat> a_transposed = transposed(a);
  const Owned<Mat> c_transposed = transposed(c);
  const bool constrained = space.differentiated > 0 && space.mesh.intervals() > 1;
  const double gamma = constrained ? 1e3 * std::pow(norm(a) / norm(c), 2) / kkt.alpha() : 1;

  const Owned<Mat> residual = scaled_identity(comm, kkt.matrix().local_rows(), kkt.alpha());
  // Zeros too are stored, since PETSc's factorizations expect a whole diagonal.
  const Owned<Mat> coefficients = scaled_identity(comm, space.local_size(), 0);
  const Owned<Mat> multipliers = scaled_identity(comm, local_constraints(space), for_splits ? 1 / gamma : 0);
  if (for_splits) {
    check(MatAXPY(coefficients, -1 / kkt.alpha(), product(a_transposed, a), DIFFERENT_NONZERO_PATTERN));
  }
  if (for_splits && constrained) {
    check(MatAXPY(coefficients, -gamma, product(c_transposed, c), DIFFERENT_NONZERO_PATTERN));
  }
  const std::array<Mat, 9> blocks{residual,     a,       nullptr, a_transposed, coefficients,
                                  c_transposed, nullptr, c,       multipliers};
  Owned<Mat> nest;
  Owned<Mat> whole;
  check(MatCreateNest(comm.get(), 3, nullptr, 3, nullptr, blocks.data(), nest.out()));
  check(MatConvert(nest, MATAIJ, MAT_INITIAL_MATRIX, whole.out()));
  return whole;
}

}  // namespace lsdae::detail
