#include "settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <lsdae/error.hpp>
#include <sstream>

#include "examples.hpp"

namespace bench {
namespace {

std::int64_t integer(const std::string& option, const std::string& text, std::int64_t most) {
  std::int64_t value = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, value).ptr != end || value < 1 || value > most) {
    throw lsdae::InvalidInput(
        fmt::format("{} is '{}', but must be a whole number from 1 to {}", option, text, most));
  }
  return value;
}

std::vector<std::string> split(const std::string& list) {
  std::vector<std::string> parts;
  std::istringstream stream(list);
  for (std::string part; std::getline(stream, part, ',');) {
    parts.push_back(part);
  }
  return parts;
}

void apply(const std::string& option, const std::string& value, Settings& settings) {
  if (option == "-sections") {
    settings.sections = split(value);
  } else if (option == "-problem") {
    settings.problem = example_named(value).problem.name;
  } else if (option == "-degree") {
    settings.degree = integer(option, value, 40);
  } else if (option == "-intervals") {
    settings.intervals = integer(option, value, 100'000'000);
  } else if (option == "-periods") {
    settings.periods = integer(option, value, 100'000'000);
  } else if (option == "-repeats") {
    settings.repeats = integer(option, value, 10'000);
  } else if (option == "-ranks") {
    settings.most_ranks = static_cast<int>(integer(option, value, 4096));
  } else if (option == "-report") {
    settings.report = value;
  } else if (option == "-launcher") {
    settings.launcher = value;
  } else if (option == "-probe") {
    settings.probe = value;
  } else {
    throw lsdae::InvalidInput(fmt::format("there is no option {}; -help lists them", option));
  }
}

}  // namespace

const char* const options_help = R"(  -quick            only the three headline cases
  -sections A,B     only these sections
  -problem NAME     index3, hessenberg2, campbell_moore, or chainM or reduced_chainM with M unknowns
  -degree N         the degree, in place of each section's own
  -intervals n      the number of intervals, in place of each section's own
  -periods P        the length of the long runs, and a tenth of the longest; 10000 by default
  -repeats R        the number of timed runs behind each median
  -no_mumps         leaves out MUMPS, which takes most of the time of -quick
  -ranks P          the most ranks to start; 16 by default
  -launcher TEXT    the command that starts ranks, up to their number, such as "srun -n"
  -report FILE      writes the rows of the sections headline and chain as JSON
Options for PETSc and the library go into the environment variable PETSC_OPTIONS.
)";

std::vector<Case> Settings::cases(const std::vector<Case>& defaults) const {
  std::vector<Case> result;
  const bool names_a_default = std::ranges::count(defaults, problem, &Case::problem) > 0;
  for (const Case& usual : defaults) {
    const Case chosen{problem.value_or(usual.problem), degree.value_or(usual.degree),
                      intervals.value_or(usual.intervals)};
    if ((!names_a_default || usual.problem == problem) && std::ranges::count(result, chosen) == 0) {
      result.push_back(chosen);
    }
  }
  return result;
}

std::vector<int> Settings::rank_counts() const {
  std::vector<int> counts;
  for (int ranks = 1; ranks <= most_ranks; ranks *= 2) {
    counts.push_back(ranks);
  }
  return counts;
}

Settings read_settings(const std::vector<std::string>& words) {
  Settings settings{.launcher = LSDAE_MPIRUN};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& option = words[i];
    if (option == "-quick") {
      settings.sections = {"headline"};
      continue;
    }
    if (option == "-no_mumps") {
      settings.with_mumps = false;
      continue;
    }
    const std::string value = ++i < words.size() ? words[i] : "";
    apply(option, value, settings);
    if (value.empty()) {
      throw lsdae::InvalidInput(fmt::format("{} needs a value", option));
    }
  }
  return settings;
}

}  // namespace bench
