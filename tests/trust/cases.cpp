// lsdae_cases FILE_OR_FOLDER... [-lsdae_... options] solves problem files, and judges each by its [exact]
// table and by these comment lines:
//
//   # expect: 0 4              the exit codes that are right; 0 unless given
//   # options: -set eps=1e-6   as for the program
//   # says: atol               a pattern that the message or a warning must hold, unless the exit code is 0
//                              and others are right too
//   # reference: x(1) = 0.5    a true value
//   # digits: 9                how good the references are; 11 unless given
//
// Exit code 0 must come with errors within rtol, and 4 with estimates of at least a third of the errors.

#include <fmt/core.h>
#include <slepcsys.h>
#include <lsdae/parallel.hpp>
#include <lsdae/solve.hpp>

#include <algorithm>
#include <cmath>
#include <regex>

#include "harness/database.hpp"
#include "harness/folder.hpp"
#include "harness/judge.hpp"

namespace {

using namespace lsdae;
using test::split;

std::vector<std::string> comments(const std::string& text, const std::string& key) {
  const std::string start = "# " + key + ": ";
  std::vector<std::string> found;
  for (const std::string& line : split(text, '\n')) {
    if (line.starts_with(start)) {
      found.push_back(line.substr(start.size()));
    }
  }
  return found;
}

std::string comment(const std::string& text, const std::string& key, const std::string& otherwise) {
  const std::vector<std::string> found = comments(text, key);
  return found.empty() ? otherwise : found.front();
}

bool holds(const std::string& message, const std::string& pattern) {
  const std::string any_case = "(?i)";
  return std::regex_search(message, pattern.starts_with(any_case)
                                        ? std::regex(pattern.substr(any_case.size()), std::regex::icase)
                                        : std::regex(pattern));
}

struct Deviation {
  std::size_t unknown;
  double error;
  /// The uncertainty of the reference.
  double slack;
};

std::vector<Deviation> deviations(const std::string& text, const Problem& problem, const Solution& x) {
  std::vector<Deviation> found;
  if (problem.exact) {
    const Errors errors = x.errors(problem);
    for (std::size_t u = 0; u < errors.max.size(); ++u) {
      if (errors.max[u]) {
        found.push_back({u, *errors.max[u], 0});
      }
    }
  }
  const std::vector<std::string> names = x.names();
  const double uncertainty = std::pow(10.0, 1 - std::stoi(comment(text, "digits", "11")));
  for (const std::string& line : comments(text, "reference")) {
    const std::size_t bracket = line.find('(');
    const std::size_t u = std::ranges::find(names, line.substr(0, bracket)) - names.begin();
    const double value = std::stod(line.substr(line.find('=') + 1));
    found.push_back(
        {u, std::abs(x(std::stod(line.substr(bracket + 1))).at(u) - value), uncertainty * std::abs(value)});
  }
  return found;
}

/// The NAME=VALUE pairs that follow `flag`.
Parameters assignments(const std::vector<std::string>& words, const std::string& flag) {
  Parameters parameters;
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    if (words[i] == flag) {
      const std::vector<std::string> sides = split(words[i + 1], '=');
      parameters[sides.at(0)] = sides.at(1);
    }
  }
  return parameters;
}

/// Whether the outcome is right, and a line that describes it.
std::pair<bool, std::string> judge(const std::string& path, const std::string& more_options) {
  const std::string text = test::contents(path);
  const std::string words = comment(text, "options", "") + more_options;
  const test::Database database(words);
  const Options options = read_options(MPI_COMM_WORLD);
  Problem problem;
  const test::Ending ending = test::attempt([&] {
    problem = read_problem(path, assignments(split(words, ' '), "-set"));
    const Parameters first = assignments(split(words, ' '), "-continue");
    if (first.empty()) {
      return solve(MPI_COMM_WORLD, problem, options);
    }
    const std::string& name = first.begin()->first;
    const auto family = [&](double value) {
      Parameters parameters = assignments(split(words, ' '), "-set");
      parameters[name] = fmt::format("{}", value);
      return read_problem(path, parameters);
    };
    return solve_by_continuation(MPI_COMM_WORLD, family, std::stod(first.begin()->second),
                                 parameter_value(problem, name), options);
  });
  const int code = static_cast<int>(ending.status);
  const std::string line = fmt::format("exit {}, {:.2f} s", code, ending.seconds);
  const std::string expected = comment(text, "expect", "0");
  if (expected.find(std::to_string(code)) == std::string::npos) {
    return {false, fmt::format("{}, not {}: {}", line, expected, ending.message)};
  }
  if (const std::string pattern = comment(text, "says", "");
      (code != 0 || expected == "0") && !holds(ending.message, pattern)) {
    return {false, fmt::format("{}, without saying {}: {}", line, pattern, ending.message)};
  }
  if (!ending.solution) {
    return {true, line};
  }
  const Summary& summary = ending.solution->summary();
  const std::vector<Deviation> found = deviations(text, problem, *ending.solution);
  if (found.empty()) {
    return {code != 0 || text.find("[exact]") == std::string::npos, line + ", no true value to compare with"};
  }
  double largest = 0;
  for (const auto& [u, error, slack] : found) {
    const double allowed = code == 0
                               ? options.atol.value_or(0) + options.rtol.value_or(1e-8) * summary.sizes[u]
                               : 3 * summary.estimate[u];
    if (!(error <= allowed + slack)) {
      return {false, fmt::format("{}, WRONG: the error of {} is {:.1e}, its estimate {:.1e}", line,
                                 ending.solution->names()[u], error, summary.estimate[u])};
    }
    largest = std::max(largest, error / summary.sizes[u]);
  }
  return {true, fmt::format("{}, error {:.0e}", line, largest)};
}

}  // namespace

int main(int argc, char** argv) {
  if (SlepcInitializeNoArguments() != 0) {
    return 1;
  }
  std::set<std::filesystem::path> files;
  std::string options;
  for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
    if (!options.empty() || word.starts_with('-')) {
      options += " " + word;
    } else if (std::filesystem::is_directory(word)) {
      std::ranges::copy_if(std::filesystem::directory_iterator(word), std::inserter(files, files.end()),
                           [](const std::filesystem::path& file) { return file.extension() == ".toml"; });
    } else {
      files.insert(word);
    }
  }
  std::size_t right = 0;
  for (const std::filesystem::path& file : files) {
    std::pair<bool, std::string> outcome;
    try {
      outcome = judge(file, options);
    } catch (const std::exception& error) {
      outcome = {false, error.what()};
    }
    right += outcome.first ? 1 : 0;
    static_cast<void>(PetscPrintf(PETSC_COMM_WORLD, "%s %s: %s\n", outcome.first ? "ok  " : "FAIL",
                                  file.stem().c_str(), outcome.second.c_str()));
    std::fflush(stdout);
  }
  static_cast<void>(PetscPrintf(PETSC_COMM_WORLD, "%zu of %zu are right\n", right, files.size()));
  return SlepcFinalize() == 0 && right == files.size() && right > 0 ? 0 : 1;
}
