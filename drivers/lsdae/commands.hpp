#pragma once

#include <span>
#include <string_view>

#include "run.hpp"

namespace program {

struct Command {
  std::string_view name;
  std::string_view purpose;
  /// What follows the name, if anything.
  std::string_view operand;
  void (*run)(Run& run);
};

struct KnownOption {
  std::string_view name;
  std::string_view value;
  /// Empty for a rare option, which the help only names.
  std::string_view meaning;
  /// The names of the commands that use it, or "all".
  std::string_view users;

  [[nodiscard]] bool applies_to(const Command& command) const {
    return users == "all" || users.find(command.name) != std::string_view::npos;
  }
};

std::span<const Command> commands();
/// Null if there is none of that name.
const Command* find_command(std::string_view name);
/// The program's options, and the library's.
std::span<const KnownOption> known_options();

void solve(Run& run);
void evaluate(Run& run);
void check(Run& run);
void converge(Run& run);
void condition(Run& run);
void tables(Run& run);
void project(Run& run);

}  // namespace program
