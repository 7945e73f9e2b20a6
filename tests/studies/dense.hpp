#pragma once

#include <algorithm>
#include <cmath>
#include <lsdae/conditioning.hpp>
#include <numeric>

#include "support/decompositions.hpp"
#include "support/random.hpp"
#include "system/discretization.hpp"

/// Small random problems, and their singular values by dense algebra on one rank.
namespace lsdae::test {

using detail::Matrix;

inline Matrix dense(Mat matrix) {
  PetscInt rows = 0;
  PetscInt columns = 0;
  detail::check(MatGetSize(matrix, &rows, &columns));
  std::vector<PetscInt> indices(std::max(rows, columns));
  std::iota(indices.begin(), indices.end(), 0);
  Matrix result(static_cast<int>(rows), static_cast<int>(columns));
  detail::check(MatGetValues(matrix, rows, indices.data(), columns, indices.data(), result.data()));
  return result;
}

inline Matrix operator-(Matrix a, const Matrix& b) {
  for (int i = 0; i < a.rows() * a.columns(); ++i) {
    a.data()[i] -= b.data()[i];
  }
  return a;
}

/// The orthogonal projector onto the kernel.
inline Matrix kernel_projector(const Matrix& c) {
  const Matrix identity = Matrix::identity(c.columns());
  return c.rows() == 0 ? identity : identity - transpose(c) * inverse(c * transpose(c)) * c;
}

/// By the normal equations on the kernel, which do for a well-conditioned problem.
inline std::vector<double> dense_solution(const Matrix& a, const Matrix& c, std::span<const double> r) {
  const Matrix projector = kernel_projector(c);
  const Matrix transposed = transpose(a * projector);
  const Matrix regular = transposed * a * projector - (projector - Matrix::identity(c.columns()));
  return inverse(regular) * (transposed * r);
}

inline double gap(std::vector<double> x, std::span<const double> y) {
  std::ranges::transform(x, y, x.begin(), std::minus());
  return std::sqrt(detail::dot(x, x));
}

inline std::shared_ptr<const detail::Space> space_on_one_rank(const Problem& problem,
                                                              const Options& options) {
  return make_space(detail::Comm(MPI_COMM_SELF), problem, options);
}

/// Of AP, C and A.
inline Conditioning dense_conditioning(const Problem& problem, const Options& options) {
  const detail::Discretization discretization(space_on_one_rank(problem, options), problem, options);
  const Matrix a = dense(copy_matrix(discretization.matrix()));
  const Matrix c = dense(copy_constraints(*discretization.space()));
  const std::vector<double> restricted = singular_values(a * kernel_projector(c));
  Conditioning result{.restricted = {restricted[c.columns() - c.rows() - 1], restricted.front()},
                      .norm_a = singular_values(a).front()};
  if (const std::vector<double> values = singular_values(c); !values.empty()) {
    result.constraints = {values.back(), values.front()};
  }
  return result;
}

/// With conditions that join both ends, and that use all unknowns.
inline Problem random_problem(int m, int k, int seed) {
  const detail::RandomField random(seed);
  const auto function = [](detail::RandomField field) {
    return [field](double t, Values out) {
      for (int i = 0; i < out.rows() * out.columns(); ++i) {
        out.data()[i] =
            field(2 * i) + field(2 * i + 1) * std::sin(2 * t) + (i % (out.columns() + 1) == 0 ? 2 : 0);
      }
    };
  };
  Problem problem{.end = 2,
                  .unknowns = m,
                  .differentiated = k,
                  .value_matrix = function(random.part(0)),
                  .forcing = function(random.part(1))};
  if (k > 0) {
    problem.derivative_matrix = function(random.part(2));
  }
  for (int i = 0; i < k; ++i) {
    Condition& condition = problem.conditions.emplace_back(Condition{.value = 1});
    for (int u = 0; u < m; ++u) {
      condition.at_start.push_back(random.part(3 + i)(u));
      condition.at_end.push_back(random.part(3 + i)(m + u));
    }
  }
  return problem;
}

}  // namespace lsdae::test
