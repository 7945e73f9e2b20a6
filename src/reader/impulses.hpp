#pragma once

#include "reader/model.hpp"

namespace lsdae::detail {

/// Rewrites the model so that no impulse is left. One inside the interval joins the derivatives of its
/// equation in a bracket: x' = dirac(t - 1) becomes (x - step(t - 1))' = 0, in which x may jump. One at an
/// end shifts the conditions there. Throws IllPosed if an unknown would itself hold an impulse.
void absorb_impulses(Model& model);

}  // namespace lsdae::detail
