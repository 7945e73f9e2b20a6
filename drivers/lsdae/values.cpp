#include "values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <lsdae/error.hpp>

#include "runtime.hpp"

namespace program {
namespace {

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

/// At the commas that stand outside brackets.
std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char letter : list) {
    depth += (letter == '(' ? 1 : 0) - (letter == ')' ? 1 : 0);
    if (letter == ',' && depth <= 0) {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  return items;
}

std::optional<double> to_number(std::string_view text) {
  std::string digits = lower_case(trimmed(text));
  // Fortran writes 1d-3.
  std::ranges::replace(digits, 'd', 'e');
  const char* const last = digits.data() + digits.size();
  double value = NAN;
  const char* const stop =
      std::from_chars(digits.data() + (digits.starts_with('+') ? 1 : 0), last, value).ptr;
  return stop == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace

void refuse_value(std::string_view name, std::string_view value, std::string_view rule) {
  if (value.empty()) {
    throw lsdae::InvalidInput(fmt::format("{} has no value, but needs {}", name, rule));
  }
  throw lsdae::InvalidInput(fmt::format("{} is '{}', but must be {}", name, value, rule));
}

std::optional<double> number_option(const std::string& name) {
  const std::optional<std::string> text = option(name);
  if (text && !to_number(*text)) {
    refuse_value(name, *text, "a number, such as 0.5 or 1e-8");
  }
  return text ? to_number(*text) : std::nullopt;
}

std::optional<std::int64_t> count_option(const std::string& name, std::int64_t least, std::int64_t most) {
  const std::optional<std::string> text = option(name);
  if (!text) {
    return std::nullopt;
  }
  const std::optional<double> number = to_number(*text);
  if (!number || *number != std::floor(*number) || *number < static_cast<double>(least) ||
      *number > static_cast<double>(most)) {
    refuse_value(name, *text, fmt::format("a whole number from {} to the limit of {}", least, most));
  }
  return static_cast<std::int64_t>(*number);
}

std::optional<bool> flag_option(const std::string& name) {
  const std::optional<std::string> text = option(name);
  if (!text) {
    return std::nullopt;
  }
  const std::string word = lower_case(*text);
  for (const std::string_view no : {"false", "no", "off", "0"}) {
    if (word == no) {
      return false;
    }
  }
  for (const std::string_view yes : {"", "true", "yes", "on", "1"}) {
    if (word == yes) {
      return true;
    }
  }
  refuse_value(name, *text, "true or false");
}

std::vector<double> to_numbers(std::string_view name, std::span<const std::string> lists) {
  std::vector<double> numbers;
  for (const std::string& list : lists) {
    for (const std::string& item : split(list)) {
      const std::optional<double> number = to_number(item);
      if (!number) {
        refuse_value(name, list, "numbers with commas between them, such as 0,0.5,1");
      }
      numbers.push_back(*number);
    }
  }
  return numbers;
}

lsdae::Parameters to_parameters(std::span<const std::string> lists) {
  lsdae::Parameters parameters;
  for (const std::string& list : lists) {
    for (const std::string& item : split(list)) {
      const std::size_t equals = item.find('=');
      const std::string name = trimmed(item.substr(0, equals));
      const std::string value = equals == std::string::npos ? "" : trimmed(item.substr(equals + 1));
      if (name.empty() || value.empty()) {
        refuse_value("-set", list,
                     to_number(item) ? "NAME=VALUE pairs with a decimal point, not a comma, such as eta=0.5"
                                     : "NAME=VALUE pairs with commas between them, such as eta=-7,lambda=2");
      }
      parameters[name] = value;
    }
  }
  return parameters;
}

}  // namespace program
