#pragma once

#include <memory>
#include <string>

#include "stages/sparse_dae.hpp"
#include "stages/stage_solver.hpp"

namespace lsdae::detail {

/// The collocation equations of one window after another, and solves with their linearization. With constant
/// coefficients those are stage solves. Otherwise stage solves with a frozen Jacobian precondition GMRES.
/// Matrices have a row for each node or point, and a column for each of this rank's unknowns. Functions that
/// evaluate or solve are collective.
class WindowSystem {
 public:
  /// `dae` must outlive this. `prefix` is that of our PETSc objects.
  WindowSystem(const Comm& ranks, SparseDae& equations, int degree, const std::string& prefix,
               double first_time);

  /// Begins a window with no increments. `step` is the length for which it is factored.
  ShiftedSolver::Outcome begin(double from, double to, double step, std::span<const double> values);

  [[nodiscard]] double start_time() const { return from_; }
  [[nodiscard]] double length() const { return to_ - from_; }
  /// The ends lie just inside, where the data have their limit.
  [[nodiscard]] std::vector<double> times(std::span<const double> taus) const;
  [[nodiscard]] Matrix values(const Radau::Table& table) const;
  [[nodiscard]] Matrix slopes(const Radau::Table& table) const;
  [[nodiscard]] Matrix residual(const Radau::Table& table) const;

  /// Takes the Jacobians at the nodes.
  void linearize();
  /// Those at each node, or one for all.
  [[nodiscard]] std::span<const std::shared_ptr<const Pencil>> pencils() const { return pencils_; }
  /// That at the middle.
  [[nodiscard]] const Pencil& pencil() const { return *pencils_[pencils_.size() / 2]; }
  /// For each equation, |A| slopes + |B| values.
  [[nodiscard]] std::vector<double> terms(std::span<const double> slopes, std::span<const double> values);
  /// The terms if each unknown has this size and changes by as much on the window.
  [[nodiscard]] std::vector<double> row_sizes(std::span<const double> sizes);
  /// The right side whose solution is the response to a change of the start.
  [[nodiscard]] Matrix side_of_start(std::span<const double> change) const;

  /// In place, with the frozen Jacobian alone.
  void solve_frozen(std::span<Matrix> sides) { solver.solve(sides); }
  /// In place. `sizes` has one for each unknown. A solve that fails gives NaN.
  void solve(std::span<Matrix> sides, std::span<const double> sizes);

  const Comm& comm;
  SparseDae& dae;
  const Radau radau;
  StageSolver solver;
  std::vector<double> start;
  Matrix increments;

 private:
  void measure_scales(std::span<const double> sizes);
  /// Returns the number of steps.
  int iterate(Matrix& side);
  static PetscErrorCode multiply(Mat shell, Vec in, Vec out);
  void add_products(const Matrix& slopes, const Matrix& values, Matrix& out) const;

  double from_ = 0;
  double to_ = 0;
  double step_ = 0;
  std::vector<std::shared_ptr<const Pencil>> pencils_;
  std::optional<Pencil> magnitudes_;
  /// Whether the factors are of this window's Jacobian.
  bool is_fresh_ = false;
  std::string prefix_;
  Owned<KSP> krylov_;
  /// GMRES measures each unknown by its response to random residuals. At a higher index, some respond by
  /// powers of 1/h more than others.
  std::vector<double> scales_;
  bool has_scales_ = false;
};

}  // namespace lsdae::detail
