#include "values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <lsdae/error.hpp>

#include "runtime.hpp"

namespace program {
namespace {

using lsdae::detail::to_number;
using lsdae::detail::trimmed;

/// At the commas that stand outside brackets.
std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char letter : list) {
    depth += (letter == '(' || letter == '[' ? 1 : 0) - (letter == ')' || letter == ']' ? 1 : 0);
    if (letter == ',' && depth <= 0) {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  return items;
}

}  // namespace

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
  if (text && !lsdae::detail::to_flag(*text)) {
    refuse_value(name, *text, "true or false");
  }
  return text ? lsdae::detail::to_flag(*text) : std::nullopt;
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

std::vector<std::string> to_names(std::string_view name, std::span<const std::string> lists) {
  std::vector<std::string> names;
  for (const std::string& list : lists) {
    for (std::string item : split(list)) {
      std::erase(item, ' ');
      if (item.empty()) {
        refuse_value(name, list, "names of unknowns with commas between them, such as x,force");
      }
      names.push_back(item);
    }
  }
  return names;
}

lsdae::Parameters to_parameters(std::span<const std::string> lists) {
  lsdae::Parameters parameters;
  for (const std::string& list : lists) {
    for (const std::string& item : split(list)) {
      const std::size_t equals = item.find('=');
      const std::string name(trimmed(item.substr(0, equals)));
      const std::string value(trimmed(equals == std::string::npos ? "" : item.substr(equals + 1)));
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
