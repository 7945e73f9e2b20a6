#pragma once

#include <cstdint>
#include <string>

#include "space/solution_data.hpp"

/// What the writer and the reader of stored solutions share. docs/hdf5.md has the layout.
namespace lsdae::detail {

inline constexpr std::int64_t hdf5_format = 1;

/// Over the mesh and the coefficients. It does not depend on the number of ranks. Collective.
std::int64_t checksum(const SolutionData& solution);

/// Writes a small draft beside `path` as `write_hdf5` would, and drops it. Throws Failure. Not collective.
void try_hdf5(const std::string& path);

}  // namespace lsdae::detail
