#pragma once

#include <complex>
#include <optional>
#include <span>

#include "diagnosis/local_dae.hpp"
#include "march/pass.hpp"
#include "march/window_solver.hpp"
#include "support/decompositions.hpp"

/// A window damps every mode that it cannot resolve, at both degrees alike. If such a mode grows in truth
/// and is still small, no comparison of solutions shows the loss. So the step is limited by the modes
/// themselves: the eigenvalues of the ODE that the DAE reduces to, with its coefficients frozen.
namespace lsdae::detail {

class Run;

/// The largest |lambda| among the modes exp(lambda t) of each kind.
struct Modes {
  double fastest = 0;
  double fastest_growing = 0;
  /// Those that outlast their own time scale by far.
  double fastest_undamped = 0;
  /// The largest real part, or zero.
  double growth_rate = 0;
  bool is_known = true;

  /// From the eigenvalues, for a march over `duration`, which is negative if it runs backwards.
  static Modes of(std::span<const std::complex<double>> rates, double duration);
  void merge(const Modes& other);

  /// The longest step that follows the growing ones.
  [[nodiscard]] double longest_step() const;
};

/// How the Jacobians vary on a window.
struct Variation {
  /// Above 1, the nodes do not resolve a coefficient. It could then drive a resonance unseen.
  double roughness = 0;
  /// The largest change of a term, relative to all terms of its equation.
  double swing = 0;
};
Variation variation_of(const WindowBasis& basis, const WindowJacobians& jacobians, const WindowSolver& solver,
                       std::span<const double> scales, int window);

/// Finds the modes of a problem at single times.
class GrowthGuard {
 public:
  /// The pass must outlive this.
  explicit GrowthGuard(const Pass& pass);

  /// For linear equations.
  Modes at(const Piece& piece, double time);
  /// For nonlinear ones, at a point of a run's only window. None where their structure is not that of the
  /// start, as at a singular point.
  std::optional<Modes> along(const Run& run, std::span<const double> scales, int point);
  /// Remembers the last point as that from which the march goes on.
  void keep(double time);

  /// The differentiated unknowns whose values suffice to go on from there.
  std::vector<bool> free_unknowns(const Piece& piece, double time);

  /// The sign of the determinant at the last point, or 0.
  [[nodiscard]] int orientation() const;
  /// Whether the determinant changes its sign along a window also when the Jacobians are not frozen.
  [[nodiscard]] bool confirms_singular_point(const WindowCurve& curve) const;

 private:
  Modes modes_of(double time_unit);
  [[nodiscard]] bool has_usual_structure(const std::shared_ptr<const Reduction>& reduction) const;
  /// With the derivatives of the Jacobians along the curve. Null if they are not finite.
  [[nodiscard]] std::shared_ptr<const Reduction> reduce_along(const WindowCurve& curve, double tau) const;

  const Pass& pass_;
  LocalDae dae_;
  /// That of the last call, and what it gave.
  std::shared_ptr<const Reduction> reduction_;
  Modes modes_;
  std::shared_ptr<const Reduction> kept_;
  double kept_time_ = 0;
  std::vector<SparseEntry> entries_;
};

}  // namespace lsdae::detail
