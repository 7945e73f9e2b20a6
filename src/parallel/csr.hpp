#pragma once

#include <petscmat.h>

#include <span>
#include <vector>

#include "parallel/petsc.hpp"

namespace lsdae::detail {

/// This rank's rows of a sparse matrix, with global columns that ascend within each row.
struct SparseRows {
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  std::vector<double> values;

  void add(std::int64_t column, double value) {
    columns.push_back(static_cast<PetscInt>(column));
    values.push_back(value);
  }
  /// Throws InvalidInput once the entries overflow PETSc's index type.
  void end_row();
};

/// An assembled AIJ matrix with exactly these entries. Collective.
Owned<Mat> create_aij(const Comm& comm, const SparseRows& rows, std::size_t local_columns);

}  // namespace lsdae::detail
