#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <string_view>

namespace lsdae::detail {

struct Character {
  char32_t code = 0;
  /// In bytes. It is 0 where there is no character.
  std::size_t length = 0;
};

/// None if the text is empty, or does not start with valid UTF-8.
inline Character first_character(std::string_view text) {
  if (text.empty()) {
    return {};
  }
  const auto first = static_cast<unsigned char>(text.front());
  const std::size_t length = std::countl_one(first);
  if (length == 0) {
    return {first, 1};
  }
  if (length == 1 || length > 4 || length > text.size()) {
    return {};
  }
  char32_t code = first & (0x7FU >> length);
  for (const unsigned char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0U) != 0x80U) {
      return {};
    }
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> least{0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code < 0xE000;
  return code < least[length - 2] || is_surrogate || code > 0x10FFFF ? Character{} : Character{code, length};
}

}  // namespace lsdae::detail
