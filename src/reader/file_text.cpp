#include "reader/file_text.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>

#include "reader/decode.hpp"
#include "reader/limits.hpp"

namespace lsdae::detail {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view word_ends = " \t\n[]{},=\"'#";
// The TOML library recurses once for each part of a dotted key.
constexpr int most_dots_in_a_line = 32;

/// The length of the typographic quote that `text` starts with, or 0.
std::size_t curly_quote(std::string_view text) {
  return text.starts_with("“") || text.starts_with("”") || text.starts_with("„")
             ? std::string_view("“").size()
             : 0;
}

/// Whether it is a number as formulas spell them, which is freer than TOML.
bool is_number(std::string_view word) {
  const auto take_sign = [&] {
    for (const std::string_view sign : {"+", "-", "−", "–"}) {
      if (word.starts_with(sign)) {
        return word.remove_prefix(sign.size());
      }
    }
  };
  const auto take = [&](std::string_view letters) {
    const std::size_t count = std::min(word.find_first_not_of(letters), word.size());
    word.remove_prefix(count);
    return count;
  };
  constexpr std::string_view digits = "0123456789";
  take_sign();
  const std::size_t whole = take(digits);
  if (take(".") > 1 || whole + take(digits) == 0) {
    return false;
  }
  if (word.empty()) {
    return true;
  }
  const bool has_exponent = take("eEdD") == 1;
  take_sign();
  return has_exponent && take(digits) > 0 && word.empty();
}

/// The word without the underscores between its digits, which TOML allows in a number.
std::string ungrouped(std::string_view word) {
  const auto is_digit = [&](std::size_t at) {
    return at < word.size() && word[at] >= '0' && word[at] <= '9';
  };
  std::string plain;
  for (std::size_t at = 0; at < word.size(); ++at) {
    if (word[at] != '_' || !is_digit(at - 1) || !is_digit(at + 1)) {
      plain += word[at];
    }
  }
  return plain;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
}

}  // namespace

FileText::FileText(std::string_view bytes, std::string name) : name_(std::move(name)) {
  if (bytes.size() > limits::file_bytes) {
    throw InvalidInput(fmt::format("{}: the file is larger than {} MiB, which is the limit", name_,
                                   limits::file_bytes >> 20U));
  }
  original_ = decode(bytes);
  blank_fence();
  translate();
  if (const std::size_t at = toml_.find(unreadable); at != npos) {
    throw InvalidInput(message_at({original_offset(at), original_offset(at)},
                                  "this character is not valid Unicode: save the file as UTF-8"));
  }
}

void FileText::blank_fence() {
  const auto blank_line_at = [&](std::size_t at) {
    const std::size_t begin = original_.find_first_not_of(" \t", original_.rfind('\n', at) + 1);
    const std::string_view line = std::string_view(original_).substr(begin, original_.find('\n', at) - begin);
    const bool is_fence = line.starts_with("```") || line.starts_with("~~~");
    if (is_fence) {
      std::fill_n(original_.begin() + begin, line.size(), ' ');
    }
    return is_fence;
  };
  if (const std::size_t first = original_.find_first_not_of(" \t\n"); first != npos && blank_line_at(first)) {
    if (const std::size_t last = original_.find_last_not_of(" \t\n"); last != npos) {
      blank_line_at(last);
    }
  }
}

void FileText::insert(std::string_view text, std::size_t end) {
  toml_ += text;
  anchors_.emplace_back(toml_.size(), end);
}

void FileText::translate() {
  int dots = 0;
  for (std::size_t at = 0; at < original_.size();) {
    const char letter = original_[at];
    if (letter == '#') {
      at = std::min(original_.find('\n', at), original_.size());
      insert("", at);
    } else if (letter == '"' || letter == '\'' || curly_quote(std::string_view(original_).substr(at)) > 0) {
      at = copy_string(at);
    } else if (word_ends.find(letter) != npos) {
      dots = letter == '\n' || letter == ',' ? 0 : dots;
      toml_ += original_[at++];
    } else {
      const std::size_t begin = std::exchange(at, copy_word(at));
      const std::string_view word = Extent{begin, at}.in(original_);
      dots += is_number(ungrouped(word)) ? 0 : static_cast<int>(std::ranges::count(word, '.'));
      if (dots > most_dots_in_a_line) {
        throw InvalidInput(
            message_at({begin, at}, "this is no key of a problem file; a formula goes in double quotes"));
      }
    }
  }
}

std::size_t FileText::copy_string(std::size_t begin) {
  const std::string_view text = original_;
  if (const std::size_t width = curly_quote(text.substr(begin))) {
    std::size_t end = begin + width;
    while (end < text.size() && text[end] != '\n' && text[end] != '"' && curly_quote(text.substr(end)) == 0) {
      ++end;
    }
    insert("\"", begin + width);
    toml_ += Extent{begin + width, end}.in(text);
    if (end < text.size() && text[end] != '\n') {
      end += std::max<std::size_t>(curly_quote(text.substr(end)), 1);
      insert("\"", end);
    }
    return end;
  }
  const char quote = text[begin];
  const bool multiline = text.substr(begin, 3) == std::string(3, quote);
  const std::string delimiter(multiline ? 3 : 1, quote);
  std::size_t end = begin + delimiter.size();
  while (end < text.size() && !text.substr(end).starts_with(delimiter) && (multiline || text[end] != '\n')) {
    end += quote == '"' && text[end] == '\\' ? 2 : 1;
  }
  // Quotes just before the closing three belong to the string.
  end = std::min(multiline ? text.find_first_not_of(quote, end) : end + 1, text.size());
  toml_ += Extent{begin, end}.in(text);
  return end;
}

std::size_t FileText::copy_word(std::size_t begin) {
  const std::size_t end = std::min(original_.find_first_of(word_ends, begin), original_.size());
  const std::string_view word = Extent{begin, end}.in(original_);
  // As a formula, a number keeps the digits that the TOML library would round away.
  if (const std::string plain = ungrouped(word); is_number(plain)) {
    insert("\"", begin);
    toml_ += plain;
    insert("\"", end);
    return end;
  }
  for (std::size_t at = 0; at < word.size();) {
    const std::string_view part = word.substr(at, std::max(word.find('.', at), at + 1) - at);
    at += part.size();
    if (!is_ascii(part)) {
      insert("\"", begin + at - part.size());
      toml_ += part;
      insert("\"", begin + at);
    } else {
      toml_ += part;
    }
  }
  return end;
}

}  // namespace lsdae::detail
