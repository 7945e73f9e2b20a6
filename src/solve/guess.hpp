#pragma once

#include <memory>

#include "parallel/comm.hpp"
#include "problem/nonlinear.hpp"

namespace lsdae::detail {

/// Where the iteration for a nonlinear problem starts. An unknown follows the problem's guess if it has one,
/// and else a straight line through the values that conditions give it. A derivative without either follows
/// its unknown, and the rest are `otherwise`. Collective.
std::shared_ptr<const Curve> first_guess(const Comm& comm, const Problem& problem, double otherwise);

/// A curve near this one that follows no pattern, so that a linearization along it has the generic structure.
std::shared_ptr<const Curve> perturbed(const Problem& problem, std::shared_ptr<const Curve> curve);

}  // namespace lsdae::detail
