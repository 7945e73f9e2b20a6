#pragma once

#include <lsdae/solve.hpp>
#include <memory>

#include "parallel/comm.hpp"
#include "problem/nonlinear.hpp"

namespace lsdae::detail {

/// `solve` with resolved options. A nonlinear problem starts from `guess`, if that is given. Collective.
Solution solve_from(const Comm& comm, const Problem& problem, const Options& options,
                    const std::shared_ptr<const Curve>& guess);

}  // namespace lsdae::detail
