#pragma once

#include <string>

#include "march/growth_guard.hpp"
#include "stages/pencil.hpp"

namespace lsdae::detail {

/// Looks for the modes of A x' + B x = 0 that grow over `duration` and are too fast for the longest window.
///
/// The Cayley transform (s A + B)^-1 (s A - B) has the eigenvalues (s + lambda) / (s - lambda), which lie
/// outside the unit circle just for growing modes (Meerbergen, Spence and Roose, BIT 34, 1994). They stand
/// out only if |lambda| is near s, so the Arnoldi method runs for a ladder of shifts s. The sparse solver
/// reads the options under `prefix`. Collective.
Modes search_growing_modes(const Comm& comm, const Pencil& pencil, double duration,
                           const std::string& prefix);

}  // namespace lsdae::detail
