#pragma once

#include <string>

#include "diagnosis/local_dae.hpp"

namespace lsdae::detail {

/// Why the differentiated unknowns cannot stay continuous across a breakpoint, or nothing. They can if
/// every value that the constraints allow `before` it is also allowed `after` it.
std::string objection_to_jump(LocalDae& dae, const Snapshot& before, const Snapshot& after);

}  // namespace lsdae::detail
