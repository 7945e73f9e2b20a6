#pragma once

#include "stages/sparse_dae.hpp"

namespace lsdae::detail {

/// For a problem from `make_problem`, which must outlive the result. Collective.
std::unique_ptr<SparseDae> dae_of_host(const Comm& comm, const Problem& problem);

}  // namespace lsdae::detail
