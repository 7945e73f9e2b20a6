#pragma once

#include <optional>
#include <vector>

#include "fit/hp_mesh.hpp"
#include "linear/system_data.hpp"
#include "system/weights.hpp"

/// Least squares holds a mode of the DAE only as firmly as the conditions fix it, and gives it up once
/// following it costs more in truncation error. That happens to a mode that grows, one that oscillates for
/// long, and one that singular conditions leave free.
///
/// One step of inverse iteration, v = (A^T A)^-1 g for a smooth functional g, finds the mode that is held
/// least. Its energy |A v|^2 rises with the degree towards the squared norm of the adjoint solution. While it
/// still rises steeply, truncation is what holds the mode, and the fit cannot be trusted.
namespace lsdae::detail {

/// |A v|^2, and v. Collective.
struct InverseStep {
  double energy;
  std::vector<double> mode;
};
InverseStep inverse_step(const PreparedProblem& prepared, const HpMesh& hp, SystemData& system);

struct WeakMode {
  /// Its size over time, where that varies enough to call for other weights.
  std::optional<Envelope> envelope;
  /// For each local interval, its truncation error relative to its size there.
  std::vector<double> roughness;
  /// The local intervals over which it grows too much for one weight.
  std::vector<bool> steep;
  /// It solves the homogeneous problem to rounding, so refining cannot help.
  bool is_free = false;
  /// That is so in every equation, under weights that suit it: the conditions do not fix the solution.
  bool is_singular = false;
};

/// None if the steps at both degrees show no weak mode. `system` has the higher. Collective.
std::optional<WeakMode> find_weak_mode(const PreparedProblem& prepared, const HpMesh& hp,
                                       const CoefficientSizes& coefficients, const SystemData& system,
                                       double lower_energy, const InverseStep& step);

}  // namespace lsdae::detail
