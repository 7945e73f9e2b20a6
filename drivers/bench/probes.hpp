#pragma once

#include "settings.hpp"

namespace bench {

bool is_first_rank();

/// Measures what `settings.probe` names on all ranks, and prints the figures for `launch`. Collective.
void answer_probe(const Settings& settings);

}  // namespace bench
