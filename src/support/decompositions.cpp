#include "support/decompositions.hpp"

#include <Eigen/LU>
#include <Eigen/SVD>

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

}  // namespace lsdae::detail
