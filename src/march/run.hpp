#pragma once

#include <memory>
#include <span>
#include <vector>

#include "march/state.hpp"
#include "march/team.hpp"
#include "march/window_solver.hpp"

namespace lsdae::detail {

/// What a run's first window starts from: the problem's conditions, or the last window's end values.
struct LeftEnd {
  /// The run then fills in the rows itself, since those of nonlinear conditions change with the iterate.
  bool holds_conditions = false;
  /// With this weight, further rows hold the differentiated unknowns where they are.
  double anchor_weight = 0;
  std::vector<SparseCondition> rows{};
  /// For each row. One with weight zero is not imposed, and only measured.
  std::vector<double> weights{};
  /// The rows hold at the window's end plus this, the rounding of a switch time.
  double offset = 0;
};

/// Consecutive windows that are solved together. Each rank takes a share, and solves its windows on their own
/// from the left values that it has. A window's right end is an affine function of those,
///
///     x_(j+1) = T_j x_j + e_j,
///
/// so one cheap sweep over all windows gives the right left values, and the stored responses add their
/// effect. That sweep is all that is sequential. A run of one window needs none.
class Run {
 public:
  /// The pass must outlive this.
  explicit Run(const Pass& pass);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Starts from zero. `points` are the ends of the windows. They and `left` must outlive the run's use.
  void begin(const Team& team, std::span<const double> points, LeftEnd& left, const MarchState& state);
  /// Starts one window from a curve instead.
  void predict(const WindowCurve& curve);

  /// The steps of a correction: the residual at the coefficients, then if need be the Jacobians there and
  /// their factors, and then the correction itself. Those that take a team are collective within it.
  void evaluate();
  void take_jacobians();
  void factor(const std::vector<double>& scales);
  void share_transfers(const Team& team);
  void correct(const Team& team);
  /// Undoes a share of the last correction.
  void take_back(double share) { add(correction_, share); }
  /// By which the last correction shrank.
  void set_contraction(double rate) { contraction_ = rate; }

  /// The last correction, over what may be left undone, and relative to the solution.
  [[nodiscard]] double correction_size(const MarchState& state) const;
  [[nodiscard]] double relative_correction(const MarchState& state) const;
  /// Of the first window, with the weights of the factors.
  [[nodiscard]] double residual_norm() const;
  /// The first window's polynomials.
  [[nodiscard]] const WindowCurve& curve() const;

  /// From the left values' changes at window j to those at the next: out += T_j in.
  void transfer(int window, const double* in, double* out) const;
  /// The left side of a left row, for some coefficients of a window.
  [[nodiscard]] double left_value(const SparseCondition& row, const double* c) const;

  [[nodiscard]] const Pass& pass() const { return pass_; }
  [[nodiscard]] const WindowBasis& basis() const { return basis_; }
  [[nodiscard]] Equations& equations() const { return *equations_; }
  [[nodiscard]] const WindowJacobians& jacobians() const { return jacobians_; }
  WindowSolver& solver() { return solver_; }
  [[nodiscard]] const WindowSolver& solver() const { return solver_; }
  [[nodiscard]] const LeftEnd& left() const { return *left_; }
  [[nodiscard]] bool is_extended() const { return is_extended_; }
  /// The relative rounding error of the residual.
  [[nodiscard]] double rounding() const { return rounding_; }

  /// Of the whole run, and of this rank's share. From here on, windows are counted within that share.
  [[nodiscard]] int length() const { return static_cast<int>(points_.size()) - 1; }
  [[nodiscard]] int first() const { return first_; }
  [[nodiscard]] int windows() const { return static_cast<int>(steps_.size()); }
  [[nodiscard]] double start(int window) const { return points_[first_ + window]; }
  [[nodiscard]] double end(int window) const { return points_[first_ + window + 1]; }
  [[nodiscard]] double step(int window) const { return steps_[window]; }
  [[nodiscard]] const double* coefficients(int window) const { return coefficients_[window]; }
  [[nodiscard]] Extended right_value(int window, int unknown) const;
  [[nodiscard]] const double* last_correction(int window) const { return correction_[window]; }
  /// What the corrections may have left undone.
  [[nodiscard]] double leftover(int window, int unknown) const;
  /// How far a left row is from its target.
  [[nodiscard]] double mismatch(int window, int row) const;

  /// Before the last correction: x and x' at all points, and the values of one unknown or equation.
  [[nodiscard]] States<double> states() const { return {values_, derivatives_}; }
  [[nodiscard]] std::span<const double> values(int window, int unknown) const {
    return part(values_, window, unknown);
  }
  [[nodiscard]] std::span<const double> residual(int window, int equation) const {
    return part(residual_, window, equation);
  }

 private:
  [[nodiscard]] std::span<const double> part(const std::vector<double>& all, int window, int row) const {
    return std::span(all).subspan((static_cast<std::size_t>(row) * windows() + window) * basis_.points(),
                                  basis_.points());
  }
  void set_times();
  void set_conditions();
  void add(const WindowArray& changes, double factor);
  void sweep(const Team& team);
  [[nodiscard]] double noise(int window, int unknown, double peak, const MarchState& state) const;

  const Pass& pass_;
  WindowBasis basis_;
  std::unique_ptr<Equations> equations_;
  WindowJacobians jacobians_;
  WindowSolver solver_;
  WindowWeights weights_;

  std::span<const double> points_;
  LeftEnd* left_ = nullptr;
  int first_ = 0;
  std::vector<double> steps_;
  bool is_extended_ = false;
  double rounding_ = 0;
  double data_noise_ = 0;

  /// The coefficients, their further digits in extended precision, and each window's own last
  /// correction, without what the sweep has added.
  WindowArray coefficients_;
  WindowArray lows_;
  WindowArray correction_;
  double contraction_ = 1;
  /// For all windows of the run: the values that the left rows should have, and the matrices T.
  std::vector<Extended> targets_;
  WindowArray transfers_;

  std::vector<double> times_;
  std::vector<double> values_;
  std::vector<double> derivatives_;
  std::vector<double> residual_;
  std::vector<Extended> extended_times_;
  std::vector<Extended> extended_values_;
  std::vector<Extended> extended_derivatives_;
  std::vector<Extended> extended_residual_;
  WindowArray mismatches_;
  WindowArray ends_;
  WindowArray shifts_;
  WindowArray response_;
  std::vector<double> table_;
  mutable WindowCurve curve_;
};

}  // namespace lsdae::detail
