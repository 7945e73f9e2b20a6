#pragma once

#include <cstdint>

#include "stages/window_system.hpp"

/// The error e of a window obeys A e' + B e = r, where r is the least-squares residual: that at the N + 1
/// Gauss nodes. Its projection on degree N - 1 has the same size and the same leading effect at the window's
/// end. So one more solve with the same factors estimates e, and holds the errors of the solves too.
/// Functions with a WindowSystem are collective.
namespace lsdae::detail {

/// The errors with which a window begins, for each of this rank's unknowns.
struct Gaps {
  std::vector<double> truncation;
  /// One sample of random rounding errors.
  std::vector<double> rounding;
};

/// The largest magnitudes on a window, for each group of unknowns.
struct WindowErrors {
  /// The response to this window's residual, and its value at the end.
  std::vector<double> local;
  std::vector<double> local_end;
  /// The response to the truncation errors of earlier windows, and to all rounding errors so far.
  std::vector<double> drift;
  std::vector<double> noise;
  /// The largest residual, and its squared L2 norm. Both are relative to the terms.
  double residual = 0;
  double squared_residual = 0;
  /// For the next window.
  Gaps gaps;
};

/// The largest magnitude in each group, from one for each of this rank's unknowns.
std::vector<double> group_peaks(const WindowSystem& window, std::span<const double> values);
/// The reverse: each unknown gets its group's size, or 1 if that is zero.
std::vector<double> scales_of(const SparseDae& dae, std::span<const double> sizes);

/// Measures solved windows.
class ErrorMeter {
 public:
  /// The window must outlive this. `duration` is that of the whole interval.
  ErrorMeter(WindowSystem& window, double duration) : window_(window), duration_(duration) {}

  /// `position` seeds the random numbers, and `sizes` has one for each group.
  WindowErrors measure(const Gaps& gaps, std::int64_t position, std::span<const double> sizes);

 private:
  /// For each equation, the terms that are rounded.
  [[nodiscard]] std::vector<double> rounded_terms(const Matrix& values) const;
  Matrix rounding_errors(const Matrix& values, std::span<const double> terms, std::int64_t position);
  /// For each equation, the largest residual at other times that the nodes do not explain.
  [[nodiscard]] std::vector<double> defects(const Matrix& at_nodes, std::span<const double> terms) const;
  [[nodiscard]] std::vector<double> peaks_of(const Matrix& error) const;

  WindowSystem& window_;
  double duration_;
  /// How far the entries of a linear DAE may be from the true ones.
  std::optional<Pencil> entry_errors_;
};

}  // namespace lsdae::detail
