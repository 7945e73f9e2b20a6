#pragma once

#include <lsdae/problem.hpp>

#include <string>

#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// For a DAE that is not regular: which equations depend on each other, and which unknowns stay open.
std::string objection_to_irregular(const Problem& problem, const Snapshot& snapshot);

}  // namespace lsdae::detail
