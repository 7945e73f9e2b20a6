#pragma once

#include <optional>
#include <string>

#include "commands.hpp"

/// Help, and what is wrong with a command line.
namespace program {

/// The screen of help or the version, if the command line asks for one and nothing else is to be done.
std::optional<std::string> requested_screen(const Arguments& arguments);

/// Throws InvalidInput for an unknown command, a missing problem or a stray word.
const Command& chosen_command(const Arguments& arguments);

/// Before the work: options that the command has no use for, and repeated ones of which only one counts.
void warn_of_idle_options(Run& run, const Command& command);
/// After the work.
void warn_of_unread_options(Run& run);

}  // namespace program
