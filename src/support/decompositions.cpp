#include "support/decompositions.hpp"

#include <Eigen/LU>
#include <Eigen/SVD>
#include <Eigen/SparseCholesky>

namespace lsdae::detail {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const Matrix& a) {
  return Eigen::Map<const RowMajor>(a.data(), a.rows(), a.columns());
}

Matrix from_eigen(const Eigen::MatrixXd& a) {
  Matrix result(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  Eigen::Map<RowMajor>(result.data(), a.rows(), a.cols()) = a;
  return result;
}

}  // namespace

Matrix inverse(const Matrix& a) { return from_eigen(to_eigen(a).partialPivLu().inverse()); }

std::vector<double> singular_values(const Matrix& a) {
  if (a.rows() == 0 || a.columns() == 0) {
    return {};
  }
  const Eigen::VectorXd values = Eigen::JacobiSVD<Eigen::MatrixXd>(to_eigen(a)).singularValues();
  return {values.begin(), values.end()};
}

std::vector<double> solve_positive_definite(const std::vector<SparseEntry>& lower,
                                            const std::vector<double>& right) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(lower.size());
  for (const auto& [row, column, value] : lower) {
    triplets.emplace_back(row, column, value);
  }
  const Eigen::Index size = std::ssize(right);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(matrix);
  const Eigen::VectorXd solution = factors.solve(Eigen::Map<const Eigen::VectorXd>(right.data(), size));
  return {solution.begin(), solution.end()};
}

}  // namespace lsdae::detail
