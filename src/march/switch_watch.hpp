#pragma once

#include <optional>
#include <vector>

#include "march/local_errors.hpp"

namespace lsdae::detail {

/// Watches the switches on unknowns, such as sign(x), in a solved window. Each is locked to one side while a
/// window is solved, so that the equations are smooth. Where its argument then takes the other sign, the
/// window must end.
class SwitchWatch {
 public:
  /// Both must outlive this.
  SwitchWatch(const Run& run, const LocalErrors& local) : run_(run), basis_(run.basis()), local_(local) {}

  struct Crossing {
    int which = 0;
    /// Where in the window the argument changes its sign. It is 0 if that is wrong from the start, and may
    /// lie just beyond 1.
    double tau = 0;
  };
  /// The first one. An argument within its error of zero has no sign.
  std::optional<Crossing> first_crossing(std::span<const double> sides);

  /// For a crossing at the window's end: how much later it comes if the coefficients change by `change`,
  /// and how far the window's own errors may move it.
  double delay(int which, const double* change);
  [[nodiscard]] double uncertainty(int which) const;

 private:
  void evaluate();
  void arguments_with_changes(std::vector<double>& out);
  /// From the values at the nodes.
  [[nodiscard]] double argument_at(int which, double tau) const;
  [[nodiscard]] double end_slope(int which) const;
  [[nodiscard]] std::optional<double> crossing_of(int which, double side) const;

  const Run& run_;
  const WindowBasis& basis_;
  const LocalErrors& local_;
  std::vector<double> arguments_;
  std::vector<double> changed_;
  /// For each switch, the error of its argument.
  std::vector<double> errors_;
  std::vector<double> values_;
  std::vector<double> derivatives_;
};

}  // namespace lsdae::detail
