#pragma once

#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// The inverse of a regular matrix, by LU with pivoting.
Matrix inverse(const Matrix& a);

/// In descending order. The small ones are accurate also where the columns differ widely in size.
std::vector<double> singular_values(const Matrix& a);

}  // namespace lsdae::detail
