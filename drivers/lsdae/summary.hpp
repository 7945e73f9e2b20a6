#pragma once

#include <lsdae/solution.hpp>
#include <string>

#include "run.hpp"

/// The lines that describe a solution.
namespace program {

/// "degree 8 on 64 intervals, global fit in double precision, residual 1.00e-09".
std::string method(const lsdae::Solution& solution);
/// The sizes, estimates and true errors in the run's report.
void print_errors(Run& run);
/// "tolerance met", "tolerance NOT met" or "accuracy unchecked".
std::string verdict(const lsdae::Summary& summary);

}  // namespace program
