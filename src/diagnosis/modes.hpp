#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <vector>

#include "diagnosis/reduction.hpp"
#include "support/decompositions.hpp"

namespace lsdae::detail {

/// The reduction of a DAE with constant coefficients. Column u of an entry is x_u, and m + u is x_u'. The
/// entries are sorted in place. Null if one is not finite.
std::shared_ptr<const Reduction> reduce_frozen(std::vector<SparseEntry>& entries, int unknowns,
                                               ErrorSampler& sampler);

/// The eigenvalues of M in the reduced ODE x' = M x, in the reduction's unit of time. Unlike those of the
/// matrix pencil, none is an infinite one that rounding has made finite. None if they cannot be computed.
std::optional<std::vector<std::complex<double>>> mode_rates(const Reduction& reduction,
                                                            ErrorSampler& sampler);

/// Marks as many of the differentiated unknowns as the DAE has free parameters, so that their values fix
/// those well. All of them if there is no such choice.
std::vector<bool> free_unknowns(const Reduction& reduction, int differentiated, ErrorSampler& sampler);

}  // namespace lsdae::detail
