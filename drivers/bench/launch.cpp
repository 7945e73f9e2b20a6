#include "launch.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <lsdae/error.hpp>
#include <sstream>
#include <thread>

namespace bench {
namespace {

constexpr std::string_view mark = "figure";

struct Start {
  std::string program;
  std::vector<std::string> environment;
};

Start& start() {
  static Start instance;
  return instance;
}

/// Open MPI must be told that root and more ranks than cores are meant. The user's own values hold.
std::string defaults_for(int ranks) {
  std::vector<std::pair<std::string, std::string>> defaults{
      {"OPENBLAS_NUM_THREADS", "1"},
      {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
      {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
      {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
      {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"}};
  if (ranks > static_cast<int>(std::thread::hardware_concurrency())) {
    defaults.emplace_back("OMPI_MCA_mpi_yield_when_idle", "1");
  }
  std::string text = "export";
  for (const auto& [name, value] : defaults) {
    text += fmt::format(R"( {0}="${{{0}:-{1}}}")", name, value);
  }
  return text;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

std::string read_all(int file) {
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(file, buffer.data(), buffer.size())) != 0;) {
    if (count < 0 && errno != EINTR) {
      break;
    }
    text.append(buffer.data(), std::max<ssize_t>(count, 0));
  }
  return text;
}

/// The standard output of a shell's script, in which $0 is this program. Absent if it fails.
std::optional<std::string> output_of(const std::string& script) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    return std::nullopt;
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  std::vector<std::string> words{"sh", "-c", script, start().program};
  pid_t child = 0;
  const int error = posix_spawnp(&child, "sh", &actions, nullptr, pointers_to(words).data(),
                                 pointers_to(start().environment).data());
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  const std::string output = read_all(ends[0]);
  close(ends[0]);
  int status = 0;
  const bool succeeded = error == 0 && waitpid(child, &status, 0) == child && status == 0;
  return succeeded ? std::optional(output) : std::nullopt;
}

}  // namespace

void remember_start(const char* program) {
  start().program = program;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    start().environment.emplace_back(*entry);
  }
}

Figures launch(const Settings& settings, const std::string& probe, const Case& mesh, int ranks) {
  const std::string arguments =
      fmt::format("-probe {} -problem {} -degree {} -intervals {} -periods {}{}", probe, mesh.problem,
                  mesh.degree, mesh.intervals, settings.periods,
                  settings.repeats ? fmt::format(" -repeats {}", *settings.repeats) : "");
  const auto output = output_of(fmt::format(R"({}; {} {} "$0" {} </dev/null)", defaults_for(ranks),
                                            settings.launcher, ranks, arguments));
  Figures figures;
  std::istringstream words(output.value_or(""));
  for (std::string word; words >> word;) {
    if (word == mark && words >> word) {
      words >> figures[word];
    }
  }
  if (figures.empty()) {
    throw lsdae::Failure(fmt::format("the command `{} {} {} {}` gave no result", settings.launcher, ranks,
                                     start().program, arguments));
  }
  return figures;
}

void print_figures(const Figures& figures) {
  for (const auto& [name, value] : figures) {
    fmt::print("{} {} {}\n", mark, name, value);
  }
}

}  // namespace bench
