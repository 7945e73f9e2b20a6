#include "usage.hpp"

#include <petscversion.h>
#include <slepcversion.h>

#include <algorithm>
#include <lsdae/error.hpp>
#include <lsdae/output.hpp>

#include "runtime.hpp"
#include "support/nearest_name.hpp"

namespace program {
namespace {

std::string version() {
  return fmt::format("lsdae {} (PETSc {}.{}.{}, SLEPc {}.{}.{}, {} HDF5)\n", LSDAE_VERSION,
                     PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, SLEPC_VERSION_MAJOR,
                     SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR, lsdae::has_hdf5() ? "with" : "without");
}

std::string overview() {
  std::string text =
      "lsdae solves differential-algebraic equations of any index.\n\n"
      "Usage: [mpirun -n 4] lsdae COMMAND [PROBLEM] [options]\n\n";
  for (const Command& command : commands()) {
    text += fmt::format("  {:<11}{}\n", command.name, command.purpose);
  }
  return text + R"text(
PROBLEM is index3, hessenberg2, campbell_moore, or a file like this:

  interval = [0, 10]
  unknowns = ["x", "force"]
  equations = ["x'' + x = force", "force = cos(2*t)"]
  conditions = ["x(0) = 1", "x'(0) = 0"]

Try:  lsdae solve index3 -output x.csv -plot x.svg
More: lsdae COMMAND -help, lsdae --version

Exit codes: 0 ok, 1 failed, 2 invalid input, 3 ill-posed, 4 tolerance not met
)text";
}

std::string help_on(const Command& command) {
  std::string text = fmt::format("Usage: lsdae {} {}{}[options]\nGives {}.\n\n", command.name,
                                 command.operand, command.operand.empty() ? "" : " ", command.purpose);
  std::string rare = "\nAlso:";
  for (const KnownOption& option : known_options()) {
    if (!option.applies_to(command)) {
      continue;
    }
    if (!option.meaning.empty()) {
      text += fmt::format("  {:<24} {}\n", fmt::format("{} {}", option.name, option.value), option.meaning);
    } else {
      const bool fits = rare.size() - rare.rfind('\n') + option.name.size() < 80;
      rare += fmt::format("{} {}", fits ? "" : "\n     ", option.name);
    }
  }
  if (command.run == solve) {
    text += "  -rtol, -atol and -o are short for -lsdae_rtol, -lsdae_atol and -output\n";
  }
  return text + rare +
         "\nand PETSc's -options_file, -log_view, -lsdae_ksp_*, -lsdae_pc_*, -lsdae_svd_*.\n"
         "With '-help all' the command runs, and lists every option that it reads.\n";
}

std::string command_names() {
  std::string list;
  for (const Command& command : commands()) {
    list += fmt::format("{}{}", list.empty() ? "" : ", ", command.name);
  }
  return list;
}

std::string hint_for(const std::string& name) {
  const std::string prefixed = "-lsdae_" + name.substr(1);
  for (const KnownOption& option : known_options()) {
    if (lsdae::detail::within_one_edit(option.name, name) ||
        lsdae::detail::within_one_edit(option.name, prefixed)) {
      return fmt::format("; did you mean {}?", option.name);
    }
  }
  const bool lacks_prefix =
      name.starts_with("-ksp_") || name.starts_with("-pc_") || name.starts_with("-svd_");
  return lacks_prefix ? fmt::format("; did you mean {}?", prefixed) : "";
}

}  // namespace

std::optional<std::string> requested_screen(const Arguments& arguments) {
  if (arguments.has("-version") || arguments.words == std::vector<std::string>{"version"}) {
    return version();
  }
  // The command may also follow: "help solve", "--help solve".
  std::vector<std::string> topics = arguments.words;
  std::ranges::copy(arguments.values("-help"), std::back_inserter(topics));
  const bool wanted =
      arguments.has("-help") || (topics.empty() ? arguments.options.empty() : topics[0] == "help");
  const auto named = std::ranges::find_if(topics, find_command);
  if (!wanted) {
    return std::nullopt;
  }
  if (named == topics.end()) {
    return overview();
  }
  return topics.back() == "all" ? std::nullopt : std::optional(help_on(*find_command(*named)));
}

const Command& chosen_command(const Arguments& arguments) {
  const std::vector<std::string>& words = arguments.words;
  const Command* const command = words.empty() ? nullptr : find_command(words.front());
  if (command == nullptr) {
    throw lsdae::InvalidInput(fmt::format(
        "{}; begin with one of {}, as in 'lsdae solve PROBLEM [options]'",
        words.empty() ? "the command is missing" : fmt::format("there is no command '{}'", words.front()),
        command_names()));
  }
  const std::size_t expected = command->operand.empty() ? 1 : 2;
  if (words.size() < expected && command->run == evaluate) {
    throw lsdae::InvalidInput(
        "evaluate needs a stored solution before the options, as in 'lsdae evaluate x.h5 -o x.csv'");
  }
  if (words.size() < expected) {
    throw lsdae::InvalidInput(fmt::format(
        "{0} needs a problem before the options, as in 'lsdae {0} FILE [options]'; the built-in ones are "
        "index3, hessenberg2 and campbell_moore",
        command->name));
  }
  if (words.size() > expected) {
    throw lsdae::InvalidInput(
        fmt::format("'{}' belongs to no option, and {} takes {}; write lists with commas and no spaces, and "
                    "quote a path with spaces",
                    words[expected], command->name,
                    expected == 1              ? "no problem"
                    : command->run == evaluate ? "one file"
                                               : "one problem"));
  }
  return *command;
}

void warn_of_idle_options(Run& run, const Command& command) {
  for (const KnownOption& known : known_options()) {
    if (!known.applies_to(command) && option(std::string(known.name))) {
      run.warn(fmt::format("{} has no effect: {} does not use it", known.name, command.name));
    }
  }
  for (const Arguments::Option& given : run.arguments.options) {
    const std::vector<std::string> values = run.arguments.values(given.name);
    const bool all_count = given.name == "-set" || given.name == "-output" || given.name == "-at" ||
                           given.name == "-show" || given.name == "-table" ||
                           given.name.starts_with("-options_") || given.name.starts_with("-prefix_");
    if (!all_count && given.value.value_or("") != values.back()) {
      run.warn(fmt::format("{} is given more than once, and only its last value '{}' counts", given.name,
                           values.back()));
    }
  }
}

void warn_of_unread_options(Run& run) {
  for (const std::string& name : unread_options()) {
    run.warn(fmt::format("nothing has read the option {}{}", name, hint_for(name)));
  }
}

}  // namespace program
