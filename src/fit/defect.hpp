#pragma once

#include <vector>

#include "fit/round.hpp"

namespace lsdae::detail {

/// Both degrees may miss a pulse or a jump of the data that lies between their nodes. This evaluates the
/// equations at many more times. Where the residual there dwarfs that at the nodes, it marks the local
/// interval and raises the estimate. Collective.
std::vector<bool> check_between_nodes(const Task& task, const Layout& layout, Round& round);

}  // namespace lsdae::detail
