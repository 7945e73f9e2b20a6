#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "expression/hints.hpp"
#include "reader/file_text.hpp"

namespace lsdae::detail {
namespace {

constexpr auto npos = std::string_view::npos;

std::size_t characters_in(std::string_view text) { return std::ranges::count_if(text, starts_character); }

/// The offset `count` characters after `at`, within the line.
std::size_t advance(std::string_view text, std::size_t at, std::size_t count) {
  for (; at < text.size() && text[at] != '\n'; ++at) {
    if (starts_character(text[at]) && count-- == 0) {
      break;
    }
  }
  return at;
}

Extent line_around(std::string_view text, std::size_t at) {
  return {at == 0 ? 0 : text.rfind('\n', at - 1) + 1, std::min(text.find('\n', at), text.size())};
}

/// The lengths of the escape that `text` starts with, and of what it stands for.
std::pair<std::size_t, std::size_t> escape_lengths(std::string_view text) {
  if (text[1] == 'u' || text[1] == 'U') {
    const std::size_t length = text[1] == 'u' ? 6 : 10;
    unsigned code = 0;
    std::from_chars(text.data() + 2, text.data() + std::min(length, text.size()), code, 16);
    return {length, 1 + (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0)};
  }
  const std::size_t next = std::min(text.find_first_not_of(" \t\n", 1), text.size());
  return next > 1 ? std::pair<std::size_t, std::size_t>(next, 0) : std::pair<std::size_t, std::size_t>(2, 1);
}

/// Where byte `wanted` of its value stands in the TOML string that `text` starts with.
std::size_t offset_in_string(std::string_view text, std::size_t wanted) {
  if (!text.starts_with('"') && !text.starts_with('\'')) {
    return 0;
  }
  std::size_t at = 1;
  if (text.starts_with(R"(""")") || text.starts_with("'''")) {
    at = text.substr(3).starts_with('\n') ? 4 : 3;
  }
  for (std::size_t decoded = 0; at + 1 < text.size();) {
    const bool escape = text[0] == '"' && text[at] == '\\';
    const auto [written, meant] =
        escape ? escape_lengths(text.substr(at)) : std::pair<std::size_t, std::size_t>(1, 1);
    if (decoded + meant > wanted) {
      break;
    }
    at += written;
    decoded += meant;
  }
  return std::min(at, text.size());
}

std::string_view mend_for(std::string_view line, std::size_t at, std::string_view description) {
  const auto says = [&](std::string_view words) { return description.find(words) != npos; };
  if (says("redefine")) {
    return "; give each key once";
  }
  if (std::ranges::count(line, '"') % 2 == 1) {
    return "; a closing quote is missing";
  }
  if (says("escape")) {
    return "; formulas have no backslashes";
  }
  if (line.find('"') == npos && line.find('\'') != npos) {
    return "; a formula with primes goes in double quotes";
  }
  if (says("array") && (says("end-of-file") || line.substr(at).starts_with('"') || says("comma"))) {
    return "; a list has a comma after each entry, ends with ], and has its formulas in double quotes";
  }
  if (says("expected '='") || says("root table")) {
    return "; a line has the form key = value, and a comment starts with #";
  }
  return says("table") ? "" : "; names and formulas go in double quotes, and lists end with ]";
}

}  // namespace

std::string marked(std::string_view line, Extent part) {
  constexpr std::size_t context = 70;
  const std::size_t before = characters_in(line.substr(0, part.begin));
  const std::size_t begin = advance(line, 0, before > context ? before - context : 0);
  const std::size_t end = advance(line, part.begin, context);
  std::string shown = fmt::format("{}{}{}", begin > 0 ? "..." : "", Extent{begin, end}.in(line),
                                  end < line.size() ? "..." : "");
  std::ranges::replace_if(shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  const std::size_t length =
      characters_in(Extent{part.begin, std::clamp(part.end, part.begin, end)}.in(line));
  return fmt::format("  {}\n  {}^{}", shown,
                     std::string(std::min(before, context) + (begin > 0 ? 3 : 0), ' '),
                     std::string(std::max<std::size_t>(length, 1) - 1, '~'));
}

std::size_t FileText::toml_offset(Place place) const {
  std::size_t at = 0;
  for (std::size_t line = 1; line < place.line && toml_.find('\n', at) != npos; ++line) {
    at = toml_.find('\n', at) + 1;
  }
  return advance(toml_, at, std::max<std::size_t>(place.column, 1) - 1);
}

std::size_t FileText::original_offset(std::size_t offset) const {
  const auto after =
      std::ranges::upper_bound(anchors_, offset, {}, [](const auto& anchor) { return anchor.first; });
  const auto [in_toml, in_original] = *std::prev(after);
  return std::min(in_original + offset - in_toml, original_.size());
}

std::string FileText::message_at(Extent original, std::string_view text) const {
  const Extent line = line_around(original_, original.begin);
  return fmt::format("{}:{}:{}: {}\n{}", name_,
                     1 + std::count(original_.begin(), original_.begin() + line.begin, '\n'),
                     1 + characters_in(Extent{line.begin, original.begin}.in(original_)), text,
                     marked(line.in(original_), {original.begin - line.begin, original.end - line.begin}));
}

std::string FileText::message(Place place, std::string_view text) const {
  const std::size_t at = original_offset(toml_offset(place));
  return message_at({at, at}, text);
}

std::string FileText::message(Place place, Extent part, std::string_view text) const {
  const std::size_t start = toml_offset(place);
  const auto locate = [&](std::size_t at) {
    return original_offset(start + offset_in_string(std::string_view(toml_).substr(start), at));
  };
  return message_at({locate(part.begin), locate(part.end)}, text);
}

std::string FileText::syntax_message(Place place, std::string_view description) const {
  const std::size_t at = original_offset(toml_offset(place));
  if (const auto comma = decimal_comma(original_, {at == 0 ? 0 : at - 1, at + 1})) {
    return message_at(comma->extent, comma->what());
  }
  constexpr std::string_view preamble = "Error while parsing ";
  const std::string what = description.starts_with(preamble)
                               ? fmt::format("in this {}", description.substr(preamble.size()))
                               : fmt::format("here: {}", description);
  const Extent line = line_around(original_, at);
  return message_at({at, at}, fmt::format("syntax error {}{}", what,
                                          mend_for(line.in(original_), at - line.begin, description)));
}

}  // namespace lsdae::detail
