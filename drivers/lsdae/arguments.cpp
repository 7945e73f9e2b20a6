#include "arguments.hpp"

#include <algorithm>

#include "support/viewer_text.hpp"

namespace program {
namespace {

/// "-1,0" and "-inf" are values.
bool is_option(std::string_view word) {
  const std::string text = lower_case(word.substr(word.starts_with("--") ? 1 : 0));
  const std::string head = text.substr(0, text.find(','));
  return text.size() > 1 && text[0] == '-' && text[1] >= 'a' && text[1] <= 'z' && head != "-inf" &&
         head != "-infinity" && head != "-nan" && head != "-pi";
}

Arguments::Option to_option(std::string_view word) {
  word.remove_prefix(word.starts_with("--") ? 1 : 0);
  const std::size_t equals = word.find('=');
  Arguments::Option option{lower_case(word.substr(0, equals)), std::nullopt};
  if (equals != std::string_view::npos) {
    option.value = word.substr(equals + 1);
  }
  option.name = option.name == "-h" ? "-help" : option.name;
  for (const auto& [brief, full] : short_options) {
    option.name = option.name == brief ? full : option.name;
  }
  return option;
}

}  // namespace

std::string Arguments::Option::viewer_file() const {
  return name.find("view") == std::string::npos ? "" : lsdae::detail::ViewerText(value.value_or("")).file;
}

bool Arguments::Option::is_misread_by_petsc() const {
  return !name.starts_with("-lsdae_view_") && viewer_file().find(':') != std::string::npos;
}

bool Arguments::has(std::string_view name) const { return !values(name).empty(); }

std::vector<std::string> Arguments::values(std::string_view name) const {
  std::vector<std::string> found;
  for (const Option& option : options) {
    if (option.name == name) {
      found.push_back(option.value.value_or(""));
    }
  }
  return found;
}

Arguments sort_arguments(std::span<char* const> argv) {
  Arguments arguments{.line = {argv.begin(), argv.end()}};
  bool awaits_value = false;
  for (const std::string_view word : argv.subspan(std::min<std::size_t>(argv.size(), 1))) {
    if (is_option(word)) {
      arguments.options.push_back(to_option(word));
      awaits_value = !arguments.options.back().value;
    } else if (awaits_value) {
      arguments.options.back().value = word;
      awaits_value = false;
    } else {
      arguments.words.emplace_back(word);
    }
  }
  return arguments;
}

}  // namespace program
