#pragma once

#include <cstddef>

/// The stated limits on problem files, beside those on formulas.
namespace lsdae::detail::limits {

inline constexpr std::size_t file_bytes = std::size_t{16} << 20U;
inline constexpr std::size_t conditions = 10'000;
inline constexpr std::size_t tables = 1000;
inline constexpr std::size_t table_rows = 2'000'000;
/// Where the argument of a table holds unknowns, each knot costs a switch. Beyond so many, the solver's
/// steps must find them.
inline constexpr std::size_t located_knots = 200;
/// Of all the files of a problem's tables together.
inline constexpr std::size_t table_bytes = std::size_t{512} << 20U;

}  // namespace lsdae::detail::limits
