#pragma once

#include <vector>

#include "support/matrix.hpp"

/// Arithmetic on matrices with a row for each node and a column for each unknown.
namespace lsdae::detail {

/// Entry by entry.
Matrix operator*(Matrix a, double factor);
Matrix operator-(Matrix a, const Matrix& b);

/// The largest magnitude in each column.
std::vector<double> column_peaks(const Matrix& values);

}  // namespace lsdae::detail
