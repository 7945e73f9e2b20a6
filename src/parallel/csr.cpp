#include "parallel/csr.hpp"

#include <fmt/core.h>

#include <limits>
#include <lsdae/error.hpp>

namespace lsdae::detail {

void SparseRows::end_row() {
  constexpr PetscInt most = std::numeric_limits<PetscInt>::max();
  if (values.size() > static_cast<std::size_t>(most)) {
    throw InvalidInput(fmt::format(
        "a matrix has more entries on one rank than the limit of PETSc's index type, {}; take more ranks",
        most));
  }
  starts.push_back(static_cast<PetscInt>(values.size()));
}

Owned<Mat> create_aij(const Comm& comm, const SparseRows& rows, std::size_t local_columns) {
  Owned<Mat> matrix;
  check(MatCreate(comm.get(), matrix.out()));
  check(MatSetSizes(matrix, static_cast<PetscInt>(rows.starts.size() - 1),
                    static_cast<PetscInt>(local_columns), PETSC_DETERMINE, PETSC_DETERMINE));
  // Without a prefix, the host's -mat_view would print it as it is assembled.
  check(MatSetOptionsPrefix(matrix, "lsdae_"));
  check(MatSetType(matrix, MATAIJ));
  // Only the call that fits the type acts.
  check(MatSeqAIJSetPreallocationCSR(matrix, rows.starts.data(), rows.columns.data(), rows.values.data()));
  check(MatMPIAIJSetPreallocationCSR(matrix, rows.starts.data(), rows.columns.data(), rows.values.data()));
  check(MatSetOptionsPrefix(matrix, nullptr));
  return matrix;
}

}  // namespace lsdae::detail
