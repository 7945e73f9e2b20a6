#pragma once

#include "linear/correction.hpp"
#include "march/run.hpp"

/// The correction loops that take a begun run to its solution. They differ only in when J is renewed.
namespace lsdae::detail {

/// With one factorization, from zero. Collective within the team.
Corrected correct_linear(const Team& team, Run& run, const MarchState& state);

/// By the Gauss-Newton method from the run's coefficients, for one window. The factors are kept while the
/// corrections shrink fast, and in the end they are those of the solution, since errors are propagated
/// through them.
Corrected correct_nonlinear(Run& run, const MarchState& state);

}  // namespace lsdae::detail
