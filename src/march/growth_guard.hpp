#pragma once

#include <complex>
#include <span>

#include "diagnosis/local_dae.hpp"
#include "march/pass.hpp"
#include "march/window_solver.hpp"

/// A window damps every mode that it cannot resolve, at both degrees alike. If such a mode grows in truth
/// and is still small, no comparison of solutions shows the loss. So the step is limited by the modes
/// themselves: the eigenvalues of the ODE that the DAE reduces to, with its coefficients frozen.
namespace lsdae::detail {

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

  Modes at(const Piece& piece, double time);
  /// The differentiated unknowns whose values suffice to go on from there.
  std::vector<bool> free_unknowns(const Piece& piece, double time);

 private:
  const Pass& pass_;
  LocalDae dae_;
  /// That of the last call, and what it gave.
  std::shared_ptr<const Reduction> reduction_;
  Modes modes_;
};

}  // namespace lsdae::detail
