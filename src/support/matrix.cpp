#include "support/matrix.hpp"

#include <algorithm>

namespace lsdae::detail {

Matrix Matrix::identity(int size) {
  Matrix result(size, size);
  for (int i = 0; i < size; ++i) {
    result(i, i) = 1;
  }
  return result;
}

Matrix transpose(const Matrix& a) {
  Matrix result(a.columns(), a.rows());
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.columns(); ++j) {
      result(j, i) = a(i, j);
    }
  }
  return result;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.columns());
  // So many columns of a wide matrix stay in the cache.
  constexpr int panel = 256;
  for (int first = 0; first < b.columns(); first += panel) {
    for (int i = 0; i < a.rows(); ++i) {
      const std::span<double> sum = result.row(i).subspan(first, std::min(panel, b.columns() - first));
      for (int inner = 0; inner < a.columns(); ++inner) {
        const double factor = a(i, inner);
        if (factor == 0) {
          continue;
        }
        const std::span<const double> term = b.row(inner).subspan(first);
        for (std::size_t j = 0; j < sum.size(); ++j) {
          sum[j] += factor * term[j];
        }
      }
    }
  }
  return result;
}

std::vector<double> operator*(const Matrix& a, std::span<const double> x) {
  std::vector<double> result(a.rows());
  for (int i = 0; i < a.rows(); ++i) {
    result[i] = dot(a.row(i), x);
  }
  return result;
}

}  // namespace lsdae::detail
