#pragma once

#include <lsdae/options.hpp>
#include <string>

#include "parallel/comm.hpp"

namespace lsdae::detail {

/// The options that a public function works with: the database applied if they ask for it, and all
/// validated. Collective.
Options resolve(const Comm& comm, Options options);

/// The prefix of our PETSc objects.
inline std::string petsc_prefix(const Options& options) { return options.prefix + "lsdae_"; }

}  // namespace lsdae::detail
