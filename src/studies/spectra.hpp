#pragma once

#include <lsdae/representation.hpp>
#include <optional>

#include "linear/kkt_solver.hpp"
#include "studies/svd.hpp"

/// All of these are collective, and need a PetscScope.
namespace lsdae::detail {

/// A as a map. The matrix must outlive it.
LinearMap map_of(const BlockMatrix& matrix, std::string quantity);

/// Of C, or none if it is empty.
std::optional<SingularValues> constraint_spectrum(const Space& space, const Options& options);

/// Of AP, with the solver of this matrix. Throws Failure if AP is singular as far as rounding lets us see.
SingularValues restricted_spectrum(BlockMatrix& matrix, KktSolver& solver, const Options& options);

}  // namespace lsdae::detail
