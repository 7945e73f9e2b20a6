#include "support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <lsdae/error.hpp>

namespace lsdae::detail {

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view white = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(white), text.size()));
  return text.substr(0, text.find_last_not_of(white) + 1);
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::optional<double> to_number(std::string_view text) {
  std::string digits = lower_case(trimmed(text));
  std::ranges::replace(digits, 'd', 'e');
  digits.erase(0, digits.find_first_not_of(" +"));
  double value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  return error == std::errc() && stop == end && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<bool> to_flag(std::string_view text) {
  const std::string word = lower_case(text);
  if (word.empty() || word == "true" || word == "yes" || word == "on" || word == "1") {
    return true;
  }
  return word == "false" || word == "no" || word == "off" || word == "0" ? std::optional(false)
                                                                         : std::nullopt;
}

void refuse_value(std::string_view name, std::string_view value, std::string_view rule) {
  throw InvalidInput(value.empty() ? fmt::format("{} has no value, but needs {}", name, rule)
                                   : fmt::format("{} is '{}', but must be {}", name, value, rule));
}

}  // namespace lsdae::detail
