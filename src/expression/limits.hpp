#pragma once

#include <cstddef>

/// The stated limits on formulas. They lie well above real use, and bound the stack, the memory and the
/// time that reading takes.
namespace lsdae::detail::limits {

inline constexpr int nesting = 256;
inline constexpr int derivative_order = 20;
inline constexpr std::size_t operations = 4'000'000;
inline constexpr std::size_t switches = 100'000;
/// With the knots of tables, which need no search.
inline constexpr std::size_t breakpoints = 4'000'000;
/// The largest size of an index, or of an end of a loop's range.
inline constexpr int index = 1'000'000'000;
/// How many numbers, names and operators all passes of all loops may hold.
inline constexpr std::size_t loop_work = 50'000'000;
/// How many operations the search for the switches may evaluate.
inline constexpr std::size_t search_work = 200'000'000;

}  // namespace lsdae::detail::limits
