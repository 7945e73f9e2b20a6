#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace lsdae::detail {

/// A small dense matrix, stored row by row. It keeps Eigen's headers out of all files but one.
class Matrix {
 public:
  Matrix() = default;
  /// Zeros.
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns) {}
  static Matrix identity(int size);

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  double& operator()(int i, int j) { return entries_[offset(i) + j]; }
  double operator()(int i, int j) const { return entries_[offset(i) + j]; }
  std::span<double> row(int i) { return {data() + offset(i), static_cast<std::size_t>(columns_)}; }
  [[nodiscard]] std::span<const double> row(int i) const {
    return {data() + offset(i), static_cast<std::size_t>(columns_)};
  }
  double* data() { return entries_.data(); }
  [[nodiscard]] const double* data() const { return entries_.data(); }

 private:
  [[nodiscard]] std::size_t offset(int i) const { return static_cast<std::size_t>(i) * columns_; }

  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> entries_;
};

Matrix transpose(const Matrix& a);
Matrix operator*(const Matrix& a, const Matrix& b);
std::vector<double> operator*(const Matrix& a, std::span<const double> x);

inline double dot(std::span<const double> x, std::span<const double> y) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    sum += x[i] * y[i];
  }
  return sum;
}

}  // namespace lsdae::detail
