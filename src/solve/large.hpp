#pragma once

#include <lsdae/diagnosis.hpp>
#include <optional>
#include <string>

#include "space/solution_data.hpp"

/// The choice between stage solves and all that works with dense blocks. The options must be resolved.
namespace lsdae::detail {

/// Solves by stage solves where they suit the problem, and sets `failure` if the tolerance was not met. None
/// if they do not suit it, or if they have failed and the problem is small enough for a QR. Collective.
std::optional<SolutionData> solve_if_large(const Comm& comm, const Problem& problem, const Options& options,
                                           std::string& failure);

/// None unless only stage solves can diagnose the problem. They do so by solving it. Collective.
std::optional<Diagnosis> check_if_large(const Comm& comm, const Problem& problem, const Options& options);

}  // namespace lsdae::detail
