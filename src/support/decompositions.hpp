#pragma once

#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// The inverse of a regular matrix, by LU with pivoting.
Matrix inverse(const Matrix& a);

/// In descending order. The small ones are accurate also where the columns differ widely in size.
std::vector<double> singular_values(const Matrix& a);

struct SparseEntry {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// Solves a sparse symmetric positive definite system, given its lower triangle. Repeated entries add up.
std::vector<double> solve_positive_definite(const std::vector<SparseEntry>& lower,
                                            const std::vector<double>& right);

}  // namespace lsdae::detail
