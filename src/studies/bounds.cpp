#include <fmt/core.h>

#include <cmath>
#include <lsdae/conditioning.hpp>
#include <lsdae/error.hpp>
#include <numbers>

namespace lsdae {
namespace {

using Case = PerturbationBounds::Case;

/// For a change of norm `delta_matrix` in A on the kernel of C, and a kernel that turns by `turn`.
Case least_squares_bound(const Conditioning& known, double delta_matrix, double delta_r, double turn,
                         std::string_view matrix_name) {
  const double inverse_norm = 1 / known.restricted.sigma_min;
  const double omega = inverse_norm * delta_matrix;
  if (!std::isless(omega, 1.0)) {
    return {.failed_hypothesis = fmt::format(
                "omega = {} / sigma_min(AP) is {:.3g}, but must be below 1, or the matrix may lose rank",
                matrix_name, omega)};
  }
  const double bound =
      inverse_norm / (1 - omega) * (delta_matrix * (known.norm_c + inverse_norm * known.residual) + delta_r) +
      turn * known.norm_c;
  return {.applies = true,
          .bound = bound,
          .relative_bound = known.norm_c > 0 ? std::optional(bound / known.norm_c) : std::nullopt};
}

Case changed_kernel_bound(const Conditioning& known, const Perturbation& deltas) {
  // A bound on the norm of the change in P.
  double turn = 0;
  if (known.constraints) {
    const double relative = deltas.delta_c / known.constraints->sigma_min;
    if (!std::isless(relative, 0.5)) {
      return {.failed_hypothesis =
                  fmt::format("|dC| / sigma_min(C) is {:.3g}, but must be below 1/2", relative)};
    }
    turn = relative / (1 - relative) * (std::numbers::sqrt2 * known.constraints->kappa + 1);
  }
  return least_squares_bound(known, deltas.delta_a + (known.norm_a + deltas.delta_a) * turn, deltas.delta_r,
                             turn, "(|dA| + |A + dA| |dP|)");
}

}  // namespace

PerturbationBounds perturbation_bounds(const Conditioning& unperturbed, const Perturbation& deltas) {
  for (const auto& [name, norm] :
       {std::pair{"delta_a", deltas.delta_a}, {"delta_c", deltas.delta_c}, {"delta_r", deltas.delta_r}}) {
    if (!std::isfinite(norm) || norm < 0) {
      throw InvalidInput(fmt::format("{} is {}, but a norm must be finite and not negative", name, norm));
    }
  }
  return {unperturbed.norm_c, deltas,
          least_squares_bound(unperturbed, deltas.delta_a, deltas.delta_r, 0, "|dA|"),
          changed_kernel_bound(unperturbed, deltas)};
}

}  // namespace lsdae
