#pragma once

#include <string>
#include <string_view>

namespace lsdae::detail {

/// What stands for bytes that are no Unicode, such as those of a legacy code page.
inline constexpr std::string_view unreadable = "\uFFFD";

/// UTF-8, UTF-16 or UTF-32 as valid UTF-8, with \n for every line end, a blank for every kind of space,
/// and no invisible marks.
std::string decode(std::string_view bytes);

/// The same, but a text that is no Unicode is taken to be in a Windows or DOS code page: the first in which
/// it holds the word `wanted` near its start, or else the Western one.
std::string decode_with_code_page(std::string_view bytes, std::string_view wanted);

}  // namespace lsdae::detail
