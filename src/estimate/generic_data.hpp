#pragma once

#include "estimate/prepared_problem.hpp"
#include "linear/system_data.hpp"
#include "system/weights.hpp"

/// The user's data may hardly excite a mode that the discretization cannot follow, although a change in their
/// last digit would. Both degrees then drop it alike. Generic data excite every mode, so a fit that leaves no
/// residual of them is the evidence that all modes are resolved.
namespace lsdae::detail {

/// The problem with forcing and condition values that follow no pattern, each as large as the terms of its
/// row under these weights. Collective.
Problem with_generic_data(const PreparedProblem& prepared, const Mesh& mesh, const RowWeights& weights,
                          int seed = 0);

/// Whether the system fits generic data. If data must meet s relations to have a solution, it takes the best
/// combination of s + 1 sets. It replaces the system's data. Collective.
bool leaves_no_generic_residual(const PreparedProblem& prepared, const Scaling& scaling,
                                const CoefficientSizes& sizes, SystemData& system);

}  // namespace lsdae::detail
