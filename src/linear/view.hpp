#pragma once

#include <lsdae/options.hpp>

#include "linear/kkt_solver.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {

/// Prints the discretization and its KSP. Collective.
void view(const Discretization& discretization, const KktSolver& solver, const Options& options);

}  // namespace lsdae::detail
