#include "estimate/rounding.hpp"

#include "space/constraints.hpp"
#include "support/random.hpp"
#include "support/rounding.hpp"
#include "system/extended_residual.hpp"

namespace lsdae::detail {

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

template <class Factor>
std::vector<double> Rounding::scaled_slopes(const Factor& factor) const {
  std::vector<double> scaled;
  space_.comm().together([&] { scaled = slopes_; });
  for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
    const double scale = factor(j);
    for (double& coefficient : std::span(scaled).subspan(j * space_.columns(), space_.columns())) {
      coefficient *= scale;
    }
  }
  return scaled;
}

Rounding::Rounding(SystemData& system, const Problem& problem, const Fitted& fitted)
    : system_(system),
      space_(*system.discretization.space()),
      x_(fitted.solution.coefficients),
      is_extended_(fitted.solution.summary.precision == Precision::extended),
      unit_(double_rounding) {
  const BlockMatrix& matrix = system.discretization.matrix();
  space_.comm().together([&] {
    unit_ = is_extended_ && equations_of(problem)->has_extended_data() ? extended_rounding : double_rounding;
    points_ = mesh_rounding(problem, space_.mesh);
    terms_.resize(matrix.local_block_rows());
    matrix.multiply_magnitudes(x_, terms_);
    slopes_ = slopes(space_, x_);
    kinks_.resize(local_constraints(space_));
  });
  multiply_constraints(space_, slopes_, kinks_);
  const std::span<const double> times = space_.mesh.points();
  noise_ =
      times_matrix(matrix, scaled_slopes([&](std::int64_t j) { return std::max(-times[j], times[j + 1]); }));
  const std::span<const double> rhs = system.discretization.rhs();
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    terms_[i] += std::abs(rhs[i]);
    noise_[i] = unit_ * (terms_[i] + std::abs(noise_[i]));
  }
  add_condition_noise(problem);
}

double Rounding::misplacement(std::int64_t point) const {
  return points_[point].uncertainty + (is_extended_ ? 0 : std::abs(points_[point].offset));
}

void Rounding::add_condition_noise(const Problem& problem) {
  const Mesh& mesh = space_.mesh;
  const std::int64_t last = mesh.local_intervals() - 1;
  const std::vector<double> moved =
      times_matrix(system_.discretization.matrix(), scaled_slopes([&](std::int64_t j) {
                     return (mesh.owns_start() && j == 0 ? misplacement(0) : 0) +
                            (mesh.owns_end() && j == last ? misplacement(j + 1) : 0);
                   }));
  mesh.comm().together([&] {
    const std::vector<SparseCondition> conditions = sparse_conditions(problem);
    for (std::size_t i = terms_.size(); i < noise_.size(); ++i) {
      const double unit = is_extended_ ? conditions[i - terms_.size()].rounding : double_rounding;
      noise_[i] = 2 * unit * std::abs(system_.discretization.rhs()[i]) + std::abs(moved[i]);
    }
  });
}

std::vector<double> Rounding::systematic_part(int seed) const {
  const RandomField random = RandomField(seed).part(0);
  std::vector<double> scaled;
  space_.comm().together([&] { scaled.assign(x_.begin(), x_.end()); });
  for (int u = 0; u < space_.unknowns; ++u) {
    const double factor = unit_ * random(u);
    for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
      for (double& coefficient : space_.piece<double>(scaled, j, u)) {
        coefficient *= factor;
      }
    }
  }
  return times_matrix(system_.discretization.matrix(), scaled);
}

std::vector<double> Rounding::response(const Sampler& sampler, int seed, const Table* least) const {
  const RandomField by_equation = RandomField(seed).part(1);
  const RandomField by_row = RandomField(seed).part(2);
  const RandomField by_jump = RandomField(seed).part(3);
  const RandomField by_switch = RandomField(seed).part(4);
  const Mesh& mesh = space_.mesh;
  const int m = space_.unknowns;
  const int k = space_.differentiated;
  const int rows = system_.discretization.matrix().pattern().rows();

  std::vector<double> f = systematic_part(seed);
  std::vector<double> jumps;
  space_.comm().together([&] {
    std::vector<double> signs(m);
    for (int e = 0; e < m; ++e) {
      signs[e] = std::copysign(1, by_equation(e));
    }
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const std::int64_t global = mesh.first_local() + j;
      for (int row = 0; row < rows; ++row) {
        const std::size_t i = j * rows + row;
        const double size = std::max(noise_[i], least != nullptr ? (*least)(j, row % m) : 0);
        f[i] = signs[row % m] * f[i] + by_row(global * rows + row) * size;
      }
      // A known offset keeps its sign, since those of many switches may add up.
      const double delay =
          by_switch(global) * points_[j].uncertainty + (is_extended_ ? 0 : points_[j].offset);
      for (int u = 0; u < k && global > 0; ++u) {
        const double value = mesh.step(j) * space_.piece(x_, j, u)[0];
        jumps.push_back(2 * unit_ * by_jump(global * k + u) * value + delay * kinks_[jumps.size()]);
      }
    }
    for (std::size_t i = terms_.size(); i < f.size(); ++i) {
      f[i] += by_equation(m + i - terms_.size()) * noise_[i];
    }
  });
  return sampler.largest(system_.solver.solve_roughly({.residual = f, .multipliers = jumps}).coefficients);
}

}  // namespace lsdae::detail
