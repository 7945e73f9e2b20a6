#pragma once

#include <cstdint>

/// The stated limits on a discretization. They lie well above real use, and keep every size within one
/// interval inside an int.
namespace lsdae::detail::limits {

inline constexpr int unknowns = 5000;
/// For stage solves, which alone hold no dense blocks.
inline constexpr int sparse_unknowns = 10'000'000;
inline constexpr int degree = 100;
inline constexpr int node_count = 256;
inline constexpr std::int64_t intervals = 1'000'000'000'000;

}  // namespace lsdae::detail::limits
