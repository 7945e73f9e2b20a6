#pragma once

#include <petscmat.h>

#include <functional>
#include <span>
#include <vector>

#include "parallel/csr.hpp"

/// Square sparse matrices whose rows and columns are dealt out to the ranks alike. Vectors are this rank's
/// entries. Functions that take a Comm are collective.
namespace lsdae::detail {

/// The A and B of A x' + B x, both m by m.
struct Pencil {
  Owned<Mat> a;
  Owned<Mat> b;
};

/// One position of two matrices.
struct EntryPair {
  /// Among this rank's rows.
  int row = 0;
  PetscInt column = 0;
  bool is_diagonal = false;
  double first = 0;
  double second = 0;
};

/// Passes each row: its diagonal, and the positions that either matrix has, by ascending column.
void for_each_row(Mat first, Mat second, const std::function<void(std::span<const EntryPair>)>& visit);

/// The matrix whose entries are `value` at those positions.
Owned<Mat> combined(const Comm& comm, Mat first, Mat second,
                    const std::function<double(const EntryPair&)>& value);

/// The sum of `value` over each row.
std::vector<double> row_sums(Mat first, Mat second, const std::function<double(const EntryPair&)>& value);

/// |A| and |B|, entry by entry.
Pencil magnitudes(const Comm& comm, const Pencil& pencil);

/// Passes the two arrays to `work` as vectors in the layout of `matrix`. The matrix keeps those for the next
/// call, since creating a vector takes messages.
void with_vectors(const Comm& comm, Mat matrix, std::span<const double> in, std::span<double> out,
                  const std::function<void(Vec, Vec)>& work);

/// out += matrix x.
void add_product(const Comm& comm, Mat matrix, std::span<const double> x, std::span<double> out);

/// Whether each of this rank's columns has an entry that is not zero.
std::vector<bool> used_columns(const Comm& comm, Mat matrix);

}  // namespace lsdae::detail
