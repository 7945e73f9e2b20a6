#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace program {

/// The command line, sorted. PETSc would drop a stray word and all but the last of a repeated option.
struct Arguments {
  struct Option {
    /// In lower case, with one dash.
    std::string name;
    std::optional<std::string> value;
  };

  /// What is neither an option nor its value: the command, the problem, and strays.
  std::vector<std::string> words;
  std::vector<Option> options;

  [[nodiscard]] bool has(std::string_view name) const;
  /// Of each time that the option is given. A missing value is empty.
  [[nodiscard]] std::vector<std::string> values(std::string_view name) const;
};

/// Also takes --name and --name=value for -name and -name value.
Arguments sort_arguments(std::span<char* const> argv);

/// In ASCII, whatever the locale.
std::string lower_case(std::string_view text);

}  // namespace program
