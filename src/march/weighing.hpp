#pragma once

#include "march/local_errors.hpp"

namespace lsdae::detail {

/// Takes the scales and the weight of the transfer for the next run from one window of this run. They change
/// only when they have drifted far, so that factors can be reused. True if this run's were too poor to go
/// on with. `measures` only lends its memory. Collective within the team.
bool reweigh(const Team& team, const Run& run, const LocalErrors& local, int window, MarchState& state,
             WindowArray& measures);

/// Under automatic precision: extended where the noise of a residual in double is in the way, and double
/// again once it would be negligible.
void choose_precision(const Pass& pass, double noise_ratio, MarchState& state);

}  // namespace lsdae::detail
