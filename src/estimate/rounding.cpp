#include "estimate/rounding.hpp"

#include <limits>

#include "space/constraints.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

constexpr double unit = std::numeric_limits<double>::epsilon() / 2;

}  // namespace

std::vector<double> times_matrix(const BlockMatrix& matrix, std::span<const double> c) {
  std::vector<double> rows;
  std::vector<double> zeros;
  std::vector<double> unused;
  matrix.space().comm().together([&] {
    rows.resize(matrix.local_rows());
    zeros.resize(rows.size());
    unused.resize(c.size());
  });
  matrix.multiply(c, zeros, 0, rows, unused);
  return rows;
}

Rounding::Rounding(SystemData& system, std::span<const double> x)
    : system_(system), space_(*system.discretization.space()), x_(x) {
  const BlockMatrix& matrix = system.discretization.matrix();
  std::vector<double> moved;
  space_.comm().together([&] {
    terms_.resize(matrix.local_block_rows());
    matrix.multiply_magnitudes(x, terms_);
    moved = drift(space_, x);
  });
  noise_ = times_matrix(matrix, moved);
  noise_.resize(terms_.size());
  const std::span<const double> rhs = system.discretization.rhs();
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    terms_[i] += std::abs(rhs[i]);
    noise_[i] = unit * (terms_[i] + std::abs(noise_[i]));
  }
}

std::vector<double> Rounding::systematic_part(int seed) const {
  const RandomField random = RandomField(seed).part(0);
  std::vector<double> scaled;
  space_.comm().together([&] { scaled.assign(x_.begin(), x_.end()); });
  for (int u = 0; u < space_.unknowns; ++u) {
    const double factor = unit * random(u);
    for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
      for (double& coefficient : space_.piece<double>(scaled, j, u)) {
        coefficient *= factor;
      }
    }
  }
  return times_matrix(system_.discretization.matrix(), scaled);
}

std::vector<double> Rounding::response(const Sampler& sampler, const Table& observed, int seed) const {
  const RandomField by_equation = RandomField(seed).part(1);
  const RandomField by_row = RandomField(seed).part(2);
  const RandomField by_jump = RandomField(seed).part(3);
  const Mesh& mesh = space_.mesh;
  const int m = space_.unknowns;
  const int k = space_.differentiated;
  const int rows = system_.discretization.matrix().pattern().rows();
  const std::span<const double> rhs = system_.discretization.rhs();

  std::vector<double> f = systematic_part(seed);
  std::vector<double> jumps;
  space_.comm().together([&] {
    std::vector<double> signs(m);
    for (int e = 0; e < m; ++e) {
      signs[e] = by_equation(e) < 0 ? -1 : 1;
    }
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const std::int64_t global = mesh.first_local() + j;
      for (int row = 0; row < rows; ++row) {
        const std::size_t i = j * rows + row;
        f[i] =
            signs[row % m] * f[i] + by_row(global * rows + row) * std::max(noise_[i], observed(j, row % m));
      }
      for (int u = 0; u < k && global > 0; ++u) {
        jumps.push_back(2 * unit * by_jump(global * k + u) * mesh.step(j) * space_.piece(x_, j, u)[0]);
      }
    }
    for (std::size_t i = terms_.size(); i < f.size(); ++i) {
      f[i] += unit * by_equation(m + i - terms_.size()) * rhs[i];
    }
  });
  const KktInput change = system_.solver.solve_roughly({.residual = f, .multipliers = jumps});
  Table sizes;
  space_.comm().together([&] { sizes = sampler.sizes(change.coefficients); });
  return sizes.largest(space_.comm());
}

}  // namespace lsdae::detail
