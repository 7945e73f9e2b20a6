#pragma once

#include <lsdae/problem.hpp>

namespace bench {

/// An LC circuit on a sine source with a capacitor across it: index 2, with constant coefficients.
lsdae::Problem driven_oscillator(std::int64_t periods);
/// An oscillator whose frequency varies, and the current through a capacitance that varies: index 2.
lsdae::Problem varying_oscillator(std::int64_t periods);

}  // namespace bench
