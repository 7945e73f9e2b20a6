#pragma once

#include <lsdae/options.hpp>

#include "system/discretization.hpp"
#include "system/kkt_solver.hpp"

namespace lsdae::detail {

/// Prints the discretization and its KSP. Collective.
void view(const Discretization& discretization, const KktSolver& solver, const Options& options);

}  // namespace lsdae::detail
