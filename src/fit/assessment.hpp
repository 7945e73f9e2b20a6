#pragma once

#include <span>

#include "fit/round.hpp"

namespace lsdae::detail {

/// Fills in a round's estimate, sizes, interval states and units, from its reference solution with that
/// solution's residual, and the `lower` solution of degree N. Collective.
void assess(const Task& task, const Layout& layout, const Sampler& sampler, const SolutionData& lower,
            std::span<const double> residual, Round& round);

}  // namespace lsdae::detail
