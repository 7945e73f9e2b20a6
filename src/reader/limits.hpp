#pragma once

#include <cstddef>

/// The stated limits on problem files, beside those on formulas.
namespace lsdae::detail::limits {

inline constexpr std::size_t file_bytes = std::size_t{16} << 20U;
inline constexpr std::size_t conditions = 10'000;

}  // namespace lsdae::detail::limits
