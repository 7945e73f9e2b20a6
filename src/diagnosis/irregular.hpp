#pragma once

#include <lsdae/problem.hpp>

#include "diagnosis/findings.hpp"
#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// For a DAE that is not regular: which equations depend on each other, and which unknowns stay open.
Irregularity examine_irregularity(const Problem& problem, const Snapshot& snapshot);

}  // namespace lsdae::detail
