#include "reader/decode.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace lsdae::detail {
namespace {

constexpr char32_t replacement = 0xFFFD;

struct Encoding {
  std::size_t width = 1;
  bool big_endian = false;
};

// With or without a byte-order mark: most characters of a problem file are ASCII, whose high bytes are zero.
Encoding encoding_of(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 256);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) {
    zeros[i % 4] += start[i] == 0 ? 1 : 0;
  }
  const auto often = [&](int place) { return 8 * zeros[place] > start.size(); };
  if (often(1) && often(2) && often(0) != often(3)) {
    return {4, often(0)};
  }
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    return {2, start.starts_with('\xFE')};
  }
  return often(0) != often(1) ? Encoding{2, often(0)} : Encoding{};
}

char32_t take_unit(std::string_view& bytes, Encoding encoding) {
  if (bytes.size() < encoding.width) {
    bytes = {};
    return replacement;
  }
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.width; ++i) {
    unit = unit << 8U | static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.width - 1 - i]);
  }
  bytes.remove_prefix(encoding.width);
  return unit;
}

char32_t complete_utf8(char32_t first, std::string_view& bytes) {
  const std::size_t length = std::countl_one(static_cast<unsigned char>(first));
  if (length < 2 || length > 4 || bytes.size() < length - 1) {
    return replacement;
  }
  char32_t code = first & (0x7FU >> length);
  for (const unsigned char byte : bytes.substr(0, length - 1)) {
    if ((byte & 0xC0U) != 0x80U) {
      return replacement;
    }
    code = code << 6U | (byte & 0x3FU);
  }
  bytes.remove_prefix(length - 1);
  constexpr std::array<char32_t, 3> least{0x80, 0x800, 0x10000};
  return code < least[length - 2] ? replacement : code;
}

char32_t take_character(std::string_view& bytes, Encoding encoding) {
  char32_t code = take_unit(bytes, encoding);
  if (encoding.width == 1 && code >= 0x80) {
    code = complete_utf8(code, bytes);
  } else if (encoding.width == 2 && code >> 10U == 0xD800U >> 10U) {
    std::string_view rest = bytes;
    if (const char32_t low = take_unit(rest, encoding); low >> 10U == 0xDC00U >> 10U) {
      code = 0x10000 + ((code & 0x3FFU) << 10U | (low & 0x3FFU));
      bytes = rest;
    }
  }
  return code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF) ? replacement : code;
}

void append(std::string& text, char32_t code) {
  const unsigned trailing = (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>(trailing == 0 ? code : (0xFF80U >> trailing) | code >> 6 * trailing);
  for (unsigned i = trailing; i-- > 0;) {
    text += static_cast<char>(0x80U | (code >> 6 * i & 0x3FU));
  }
}

bool is_line_end(char32_t code) { return code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029; }

bool is_space(char32_t code) {
  return code == '\f' || code == '\v' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A) ||
         code == 0x202F || code == 0x205F || code == 0x3000;
}

bool is_invisible(char32_t code) {
  return code == 0xFEFF || code == 0xAD || (code >= 0x200B && code <= 0x200F) ||
         (code >= 0x202A && code <= 0x202E) || code == 0x2060 || code == 0x2061;
}

/// As UTF-8. A byte that the code page lacks, and any but ASCII if the system lacks the code page, is a "?".
std::string converted(std::string_view bytes, const char* code_page) {
  iconv_t converter = iconv_open("UTF-8", code_page);
  const bool is_open = reinterpret_cast<std::intptr_t>(converter) != -1;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  for (std::size_t left = bytes.size(), room = text.size(); left > 0 && room > 0; --left, --room, ++in) {
    if (is_open && iconv(converter, &in, &left, &out, &room) != static_cast<std::size_t>(-1)) {
      break;
    }
    *out++ = static_cast<unsigned char>(*in) < 0x80 ? *in : '?';
  }
  if (is_open) {
    iconv_close(converter);
  }
  text.resize(out - text.data());
  return text;
}

}  // namespace

std::string decode(std::string_view bytes) {
  const Encoding encoding = encoding_of(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  for (char32_t previous = 0; !bytes.empty();) {
    const char32_t code = take_character(bytes, encoding);
    if (is_line_end(code)) {
      text += '\n';
    } else if (!is_invisible(code) && (code != '\n' || previous != '\r')) {
      append(text, is_space(code) ? U' ' : code);
    }
    previous = code;
  }
  // Some systems pad a file with zeros, or end it with Ctrl-Z.
  text.erase(text.find_last_not_of(std::string_view("\0\x1A", 2)) + 1);
  return text;
}

std::string decode_with_code_page(std::string_view bytes, std::string_view wanted) {
  std::string text = decode(bytes);
  if (encoding_of(bytes).width > 1 || text.find(unreadable) == std::string::npos) {
    return text;
  }
  constexpr std::array code_pages{"CP1252", "CP1250", "CP1251", "CP1253",   "CP1254", "CP1255",
                                  "CP1256", "CP1257", "CP874",  "CP932",    "CP936",  "CP949",
                                  "CP950",  "CP850",  "CP866",  "MACINTOSH"};
  const std::string_view head = bytes.substr(0, std::size_t{1} << 16U);
  const auto* found = std::ranges::find_if(
      code_pages, [&](const char* page) { return converted(head, page).find(wanted) != std::string::npos; });
  return decode(converted(bytes, found == code_pages.end() ? code_pages.front() : *found));
}

}  // namespace lsdae::detail
