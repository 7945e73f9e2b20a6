#pragma once

#include <string>

#include "launch.hpp"

namespace bench {

/// Solves "heat" or "stokes" with about so many unknowns on all ranks, and gives "unknowns", "seconds" and
/// "error". The contestant is "stages", "ts", or "lu" for one real sparse factorization. Collective.
Figures probe_sparse_system(const std::string& problem, std::int64_t unknowns, const std::string& contestant);

/// The methods of TS, to which its figure "method" points.
std::string ts_method_name(int method);

}  // namespace bench
