#pragma once

#include <vector>

#include "linear/system_data.hpp"

namespace lsdae::detail {

/// The least-squares solution of one system, with what an error estimate needs besides.
struct Fitted {
  /// Its summary says in which precision it was found.
  SolutionData solution;
  /// This rank's rows of r - A c.
  std::vector<double> residual;
  /// Only in extended precision: the further digits of the coefficients, and the last correction of each
  /// unknown, which bounds what further ones would change.
  std::vector<double> lows{};
  std::vector<double> last_correction{};
};

/// Solves in double. If the structured QR loses the accuracy, that is left to the estimate to show, since
/// other weights may mend it. Another solver then throws Failure. Collective.
Fitted fit_in_double(SystemData& system);

/// Corrects a solution of the system with residuals in extended precision, and the factors that it has. If
/// the corrections do not converge, the solution stays as it was. Collective.
void correct_in_extended(SystemData& system, const Problem& problem, Fitted& fitted);

}  // namespace lsdae::detail
