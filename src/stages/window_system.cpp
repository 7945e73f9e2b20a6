#include "stages/window_system.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "march/window_array.hpp"
#include "problem/validate.hpp"
#include "stages/constants.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

int kept_steps(const SparseDae& dae) {
  const auto fitting = static_cast<int>(stages::kept_unknowns / dae.groups.of_unknown.size());
  return dae.has_constant_coefficients ? std::clamp(fitting, 1, stages::most_kept_steps) : 1;
}

}  // namespace

WindowSystem::WindowSystem(const Comm& ranks, SparseDae& equations, int degree, const std::string& prefix,
                           double first_time)
    : comm(ranks),
      dae(equations),
      radau(degree),
      solver(comm, radau, prefix + "stage_", kept_steps(dae)),
      prefix_(prefix) {
  pencils_ = {std::make_shared<const Pencil>(
      dae.jacobians(first_time, dae.start, std::vector<double>(dae.start.size())))};
}

ShiftedSolver::Outcome WindowSystem::begin(double from, double to, double step,
                                           std::span<const double> values) {
  from_ = from;
  to_ = to;
  step_ = step;
  start.assign(values.begin(), values.end());
  increments = Matrix(radau.degree, static_cast<int>(start.size()));
  is_fresh_ = false;
  if (!dae.has_constant_coefficients && !solver.has_factors(step)) {
    pencils_ = {std::make_shared<const Pencil>(
        dae.jacobians((from + to) / 2, start, std::vector<double>(start.size())))};
    magnitudes_.reset();
  }
  return solver.use(step, pencil());
}

std::vector<double> WindowSystem::times(std::span<const double> taus) const {
  std::vector<double> result;
  for (const double tau : taus) {
    result.push_back(tau <= 0   ? just_inside(from_, to_)
                     : tau >= 1 ? just_inside(to_, from_)
                                : from_ + tau * length());
  }
  return result;
}

Matrix WindowSystem::values(const Radau::Table& table) const {
  Matrix result = table.integrated * increments;
  for (int u = 0; u < result.columns(); ++u) {
    for (int p = 0; p < result.rows() && !dae.is_differentiated[u]; ++p) {
      result(p, u) = 0;
      for (int i = 0; i < radau.degree; ++i) {
        result(p, u) += table.plain(p, i) * increments(i, u);
      }
    }
  }
  for (int p = 0; p < result.rows(); ++p) {
    std::ranges::transform(result.row(p), start, result.row(p).begin(), std::plus());
  }
  return result;
}

Matrix WindowSystem::slopes(const Radau::Table& table) const {
  return table.slopes * (1 / length()) * increments;
}

void WindowSystem::add_products(const Matrix& slopes, const Matrix& values, Matrix& out) const {
  for (int p = 0; p < out.rows(); ++p) {
    const Pencil& own = *pencils_[pencils_.size() > 1 ? p : 0];
    add_product(comm, own.a, slopes.row(p), out.row(p));
    add_product(comm, own.b, values.row(p), out.row(p));
  }
}

Matrix WindowSystem::residual(const Radau::Table& table) const {
  if (!dae.has_constant_coefficients) {
    return dae.residual(times(table.taus), values(table), slopes(table));
  }
  Matrix result = dae.forcing(times(table.taus)) * -1.0;
  add_products(slopes(table), values(table), result);
  return result;
}

void WindowSystem::linearize() {
  if (dae.has_constant_coefficients) {
    return;
  }
  const std::vector<double> at = times(radau.nodes.taus);
  const Matrix x = values(radau.nodes);
  const Matrix dx = slopes(radau.nodes);
  pencils_.clear();
  has_scales_ = false;
  magnitudes_.reset();
  for (int p = 0; p < radau.degree; ++p) {
    pencils_.push_back(std::make_shared<const Pencil>(dae.jacobians(at[p], x.row(p), dx.row(p))));
  }
  is_fresh_ = false;
}

std::vector<double> WindowSystem::terms(std::span<const double> slopes, std::span<const double> values) {
  if (!magnitudes_) {
    magnitudes_ = magnitudes(comm, pencil());
  }
  std::vector<double> sums(values.size());
  add_product(comm, magnitudes_->a, slopes, sums);
  add_product(comm, magnitudes_->b, values, sums);
  return sums;
}

Matrix WindowSystem::side_of_start(std::span<const double> change) const {
  Matrix side(radau.degree, increments.columns());
  for (int p = 0; p < radau.degree; ++p) {
    add_product(comm, pencils_[pencils_.size() > 1 ? p : 0]->a, change, side.row(p));
    const std::span<const double> weights = radau.nodes.slopes.row(p);
    const double factor = std::accumulate(weights.begin(), weights.end(), 0.0) / length();
    for (double& entry : side.row(p)) {
      entry *= factor;
    }
  }
  return side;
}

PetscErrorCode WindowSystem::multiply(Mat shell, Vec in, Vec out) {
  return callback([&] {
    WindowSystem* self = nullptr;
    check(MatShellGetContext(shell, static_cast<void*>(&self)));
    const std::span<const double> scales = self->scales_;
    Matrix change(self->radau.degree, static_cast<int>(scales.size()));
    Matrix side = change;
    const ReadEntries scaled(in);
    for (int p = 0; p < change.rows(); ++p) {
      std::ranges::transform(scaled.subspan(p * scales.size()), scales, change.row(p).begin(),
                             std::multiplies());
    }
    self->add_products(self->radau.nodes.slopes * (1 / self->length()) * change, change, side);
    self->solver.solve({&side, 1});
    const WriteEntries result(out);
    for (int p = 0; p < change.rows(); ++p) {
      std::ranges::transform(side.row(p), scales, result.subspan(p * scales.size()).begin(), std::divides());
    }
  });
}

int WindowSystem::iterate(Matrix& side) {
  const std::size_t size = scales_.size() * radau.degree;
  if (krylov_.object() == nullptr) {
    Owned<Mat> shell;
    const auto rows = static_cast<PetscInt>(size);
    check(MatCreateShell(comm.get(), rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, this, shell.out()));
    check(set_shell_operation(shell, MATOP_MULT, multiply));
    check(KSPCreate(comm.get(), krylov_.out()));
    check(KSPSetOptionsPrefix(krylov_, (prefix_ + "window_").c_str()));
    check(KSPSetOperators(krylov_, shell, shell));
    check(KSPSetType(krylov_, KSPGMRES));
    check(KSPSetTolerances(krylov_, stages::krylov_rtol, 0, PETSC_DEFAULT, stages::most_krylov));
    PC pc = nullptr;
    check(KSPGetPC(krylov_, &pc));
    check(PCSetType(pc, PCNONE));
  }
  Matrix right = side;
  solver.solve({&right, 1});
  // The side is scaled to 1, since the square of an error may underflow.
  double largest = 0;
  for (int p = 0; p < right.rows(); ++p) {
    for (int u = 0; u < right.columns(); ++u) {
      raise_to(largest, std::abs(right(p, u) /= scales_[u]));
    }
  }
  largest = comm.max(largest);
  if (!std::isnormal(largest)) {
    side = right * (largest < 1 ? 0 : std::numeric_limits<double>::quiet_NaN());
    return 0;
  }
  right = std::move(right) * (1 / largest);
  check(KSPSolve(krylov_, view_as_vector(comm, {right.data(), size}),
                 view_as_vector(comm, {side.data(), size})));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt steps = 0;
  check(KSPGetConvergedReason(krylov_, &reason));
  check(KSPGetIterationNumber(krylov_, &steps));
  const double factor = reason > 0 ? largest : std::numeric_limits<double>::quiet_NaN();
  for (int p = 0; p < side.rows(); ++p) {
    for (int u = 0; u < side.columns(); ++u) {
      side(p, u) *= factor * scales_[u];
    }
  }
  return reason > 0 ? static_cast<int>(steps) : stages::most_krylov;
}

void WindowSystem::measure_scales(std::span<const double> sizes) {
  const std::vector<double> rows = row_sizes(sizes);
  Matrix response(radau.degree, increments.columns());
  for (int p = 0; p < response.rows(); ++p) {
    const RandomField random = RandomField(5).part(p);
    for (int e = 0; e < response.columns(); ++e) {
      response(p, e) = rows[e] * random(dae.first + e);
    }
  }
  solver.solve({&response, 1});
  scales_ = column_peaks(response);
  std::ranges::transform(scales_, sizes, scales_.begin(), std::plus());
}

std::vector<double> WindowSystem::row_sizes(std::span<const double> sizes) {
  std::vector<double> rates(sizes.size());
  std::ranges::transform(sizes, rates.begin(), [&](double size) { return size / length(); });
  return terms(rates, sizes);
}

void WindowSystem::solve(std::span<Matrix> sides, std::span<const double> sizes) {
  if (dae.has_constant_coefficients) {
    solver.solve(sides);
    return;
  }
  if (!std::exchange(has_scales_, true)) {
    measure_scales(sizes);
  }
  for (Matrix& side : sides) {
    const Matrix given = side;
    const int steps = iterate(side);
    if (steps > stages::slow_krylov && !std::exchange(is_fresh_, true)) {
      solver.forget();
      solver.use(step_, pencil());
      if (steps >= stages::most_krylov) {
        side = given;
        iterate(side);
      }
    }
  }
}

}  // namespace lsdae::detail
