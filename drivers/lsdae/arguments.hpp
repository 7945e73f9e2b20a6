#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/text.hpp"

namespace program {

using lsdae::detail::lower_case;

/// The command line, sorted. PETSc would drop a stray word and all but the last of a repeated option.
struct Arguments {
  struct Option {
    /// In lower case, with one dash.
    std::string name;
    std::optional<std::string> value;

    /// The file of a PETSc viewer, which is given as TYPE:FILE:FORMAT. Empty for other options.
    [[nodiscard]] std::string viewer_file() const;
    /// Whether PETSc would cut that file's name at a colon, and so write to another file.
    [[nodiscard]] bool is_misread_by_petsc() const;
  };

  /// What is neither an option nor its value: the command, the problem, and strays.
  std::vector<std::string> words;
  std::vector<Option> options;
  /// As it was typed.
  std::vector<std::string> line;

  [[nodiscard]] bool has(std::string_view name) const;
  /// Of each time that the option is given. A missing value is empty.
  [[nodiscard]] std::vector<std::string> values(std::string_view name) const;
};

/// Also takes --name and --name=value for -name and -name value, and the short names.
Arguments sort_arguments(std::span<char* const> argv);

/// Pairs of a short name and the option that it stands for.
constexpr std::array<std::pair<const char*, const char*>, 3> short_options{
    {{"-rtol", "-lsdae_rtol"}, {"-atol", "-lsdae_atol"}, {"-o", "-output"}}};

}  // namespace program
