#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernel/window_qr.hpp"
#include "march/window_jacobians.hpp"
#include "problem/conditions.hpp"

namespace lsdae::detail {

/// What makes the rows of a window's least-squares problem comparable.
struct WindowWeights {
  /// The size of each unknown. Equation e is divided by the size of its terms, sum (|A| / h + |B|) scale.
  std::vector<double> scales;
  /// For each left row. It is also divided by the size at which its unknowns matter in some equation.
  std::vector<double> left;

  bool operator==(const WindowWeights&) const = default;
};

/// Solves the least-squares problem of each of this rank's windows on its own,
///
///     minimize |J d - f|^2 + |G d - g|^2     with weighted rows,
///
/// where the left rows G take values at the window's left end. It does so at the full degree N and at N - 2.
/// SIMD lanes factor several windows at once, and windows with the same matrix share their factors.
class WindowSolver {
 public:
  enum class Degree { full, lower };

  /// The basis and the Jacobians must outlive this.
  WindowSolver(const WindowBasis& basis, const WindowJacobians& jacobians, KernelSet kernels);

  /// Keeps the factors if they still fit.
  void factor(std::span<const SparseCondition> left_rows, const WindowWeights& weights);

  /// `f` is laid out like the Jacobians, and `g` by window. Either may be empty, which means zero.
  void solve(Degree degree, std::span<const double> f, std::span<const double> g, WindowArray& d);
  /// The solution for f = 0. In a run it comes from the stored responses to each left row.
  void respond(std::span<const double> g, WindowArray& d);
  /// The change of the values at the right end with each left row, column by column. It stores the responses.
  void transfer_matrix(int window, double* matrix);

  /// The size of an equation's terms, by which its rows are divided.
  [[nodiscard]] double row_size(int window, int equation) const { return row_sizes_[slot(window)][equation]; }
  /// The size at which an unknown's term would match the others, in the equation where that is least.
  [[nodiscard]] double mattering_size(int window, int unknown) const {
    return mattering_sizes_[slot(window)][unknown];
  }
  [[nodiscard]] double left_weight(int window, int row) const { return left_weights_[slot(window)][row]; }
  /// The response of an unknown to random changes of the equations by the size of their terms.
  [[nodiscard]] double amplification(int window, int unknown) const {
    return responses_to_noise_[slot(window)][unknown];
  }
  /// The largest among the differentiated unknowns, relative to the size at which each matters.
  [[nodiscard]] double relative_amplification(int window) const;

  /// The doubles that each window of a run takes.
  [[nodiscard]] std::size_t window_size() const;
  [[nodiscard]] double factor_seconds() const { return factor_seconds_; }

 private:
  [[nodiscard]] int slot(int window) const { return is_shared_ ? 0 : window; }
  [[nodiscard]] int slots() const { return is_shared_ ? 1 : jacobians_.windows(); }
  [[nodiscard]] bool fits(std::span<const SparseCondition> left_rows, const WindowWeights& weights) const;
  void plan(std::span<const SparseCondition> left_rows);
  void weigh();
  void assemble(int window, int lane);
  void solve(WindowQr& qr, int windows, std::span<const double> f, std::span<const double> g, WindowArray& d);
  void probe();
  void store_responses();

  const WindowBasis& basis_;
  const WindowJacobians& jacobians_;
  KernelSet kernel_set_;
  const Kernels* kernels_ = nullptr;

  /// What the factors were made for.
  std::vector<SparseCondition> left_rows_;
  WindowWeights weights_;
  std::size_t planned_blocks_ = 0;
  std::int64_t version_ = -1;
  double step_ = 0;
  bool is_shared_ = false;
  bool has_responses_ = false;
  /// With one batch, the lower degree is factored when it is first needed: Gauss-Newton steps need none.
  bool lower_is_due_ = false;

  std::optional<WindowQr> full_;
  std::optional<WindowQr> lower_;
  std::size_t entry_count_ = 0;
  /// One batch of matrices, of rows and of columns.
  Buffer entries_;
  Buffer rows_;
  Buffer columns_;
  std::size_t batch_capacity_ = 0;

  WindowArray row_sizes_;
  WindowArray mattering_sizes_;
  WindowArray left_weights_;
  WindowArray responses_to_noise_;
  /// For each slot, the solution for each left row.
  WindowArray responses_;
  WindowArray probe_rows_;
  WindowArray probed_;
  double factor_seconds_ = 0;
};

/// Pseudo-random numbers of mean 0 and variance 1, at least as many as a window has nodes. They depend on the
/// arguments alone.
const double* node_noise(std::int64_t window, int equation, int sample);

}  // namespace lsdae::detail
