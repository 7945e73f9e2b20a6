#pragma once

#include <span>
#include <string_view>

#include "run.hpp"

namespace program {

struct Command {
  std::string_view name;
  std::string_view purpose;
  bool takes_problem;
  /// The names of the program's and the library's options that it uses, with a space after each.
  std::string_view options;
  void (*run)(Run& run);

  [[nodiscard]] bool uses(std::string_view option) const;
};

struct OptionHelp {
  std::string_view name;
  std::string_view value;
  std::string_view meaning;
};

std::span<const Command> commands();
/// Null if there is none of that name.
const Command* find_command(std::string_view name);
/// The program's options, and those of the library that most users need.
std::span<const OptionHelp> known_options();

void solve(Run& run);
void check(Run& run);
void converge(Run& run);
void condition(Run& run);
void tables(Run& run);
void project(Run& run);

}  // namespace program
