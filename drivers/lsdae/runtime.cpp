#include "runtime.hpp"

#include <fmt/core.h>
#include <slepcsys.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <lsdae/error.hpp>

namespace program {
namespace {

constexpr auto success = static_cast<PetscErrorCode>(0);

constexpr std::array<std::string_view, 13> read_at_the_end{
    "-citations",    "-get_total_flops", "-log_view",    "-malloc_dump", "-malloc_view",
    "-memory_view",  "-mpidump",         "-nox",         "-nox_warning", "-objects_dump",
    "-options_left", "-options_view",    "-skip_petscrc"};

/// PETSc keeps pointers into the arguments until it ends.
struct State {
  std::vector<std::string> words;
  std::vector<char*> argv;
  std::vector<std::string> values_of_set;
  std::string complaint;
};

State& state() {
  static State instance;
  return instance;
}

PetscErrorCode keep_complaint(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                              PetscErrorCode code, PetscErrorType type, const char* message,
                              void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) {
    state().complaint = message;
    state().complaint.erase(state().complaint.find_last_not_of(" \n") + 1);
  }
  return code;
}

std::optional<std::string> complaint_of(PetscErrorCode code) {
  return code == success ? std::nullopt : std::optional("PETSc refused an option: " + state().complaint);
}

/// The further parameters differ between PETSc's versions.
template <class... Further>
PetscErrorCode keep_set(const char* name, const char* value, Further... /*further*/) {
  if (lower_case(name) == "set" || lower_case(name) == "-set") {
    state().values_of_set.emplace_back(value != nullptr ? value : "");
  }
  return success;
}

bool names_options_file(const std::string& option) {
  return option == "-options_file" || option == "-options_file_yaml";
}

bool readable_on_all_ranks(std::string path) {
  constexpr std::string_view yaml_mark = ":yaml";
  path.resize(path.size() - (path.ends_with(yaml_mark) ? yaml_mark.size() : 0));
  std::error_code ignored;
  int readable = access(path.c_str(), R_OK) == 0 && !std::filesystem::is_directory(path, ignored) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &readable, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return readable == 1;
}

std::vector<std::string> words_for_petsc(const Arguments& arguments) {
  std::vector<std::string> words{"lsdae", "-no_signal_handler"};
  for (const Arguments::Option& given : arguments.options) {
    const auto& [name, value] = given;
    if (given.is_misread_by_petsc() ||
        (names_options_file(name) && !readable_on_all_ranks(value.value_or("")))) {
      continue;
    }
    words.push_back(name);
    if (value && name != "-help") {
      words.push_back(*value);
    }
  }
  return words;
}

}  // namespace

void start_mpi(int& argc, char**& argv) {
  // The thread that shows progress never calls MPI.
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  // A closed pipe and a limit on file size then fail the write, and get a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int rank() {
  int value = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &value);
  return value;
}

int ranks() {
  int value = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &value);
  return value;
}

std::optional<std::string> start_petsc(const Arguments& arguments) {
  state().words = words_for_petsc(arguments);
  for (std::string& word : state().words) {
    state().argv.push_back(word.data());
  }
  static int argc = static_cast<int>(state().argv.size());
  state().argv.push_back(nullptr);
  static char** argv = state().argv.data();

  // The handler is never popped: it is allocated before -malloc_debug replaces the allocator.
  PetscErrorCode code = PetscPushErrorHandler(keep_complaint, nullptr);
  code = code != success ? code : PetscOptionsCreateDefault();
  code = code != success ? code : PetscOptionsMonitorSet(keep_set, nullptr, nullptr);
  // We warn of unread options ourselves. Newer versions of PETSc would too, into a CSV on standard output.
  code = code != success ? code : PetscOptionsSetValue(nullptr, "-options_left", "false");
  code = code != success ? code : SlepcInitialize(&argc, &argv, nullptr, nullptr);
  // The short names may also stand in an options file, or in the environment.
  for (const auto& [brief, full] : short_options) {
    const std::optional<std::string> value = code == success ? option(brief) : std::nullopt;
    if (value && !arguments.has(full)) {
      code = PetscOptionsSetValue(nullptr, full, value->c_str());
    }
  }
  return complaint_of(code);
}

std::optional<std::string> end_petsc() { return complaint_of(SlepcFinalize()); }

std::vector<std::string> options_files(const Arguments& arguments) {
  std::vector<std::string> paths;
  for (const auto& [name, value] : arguments.options) {
    if (names_options_file(name)) {
      paths.push_back(value.value_or(""));
    }
  }
  return paths;
}

void require_options_files(const Arguments& arguments) {
  for (const std::string& path : options_files(arguments)) {
    if (path.empty()) {
      throw lsdae::InvalidInput("-options_file has no value, but needs the name of a file");
    }
    if (!readable_on_all_ranks(path)) {
      throw lsdae::InvalidInput(
          fmt::format("cannot read the options file {}; it must exist, and every rank must see it", path));
    }
  }
}

std::optional<std::string> option(const std::string& name) {
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  if (PetscOptionsFindPair(nullptr, nullptr, name.c_str(), &value, &found) != success || !found) {
    return std::nullopt;
  }
  return value != nullptr ? value : "";
}

const std::vector<std::string>& all_values_of_set() { return state().values_of_set; }

std::vector<std::string> unread_options() {
  PetscInt count = 0;
  char** names = nullptr;
  char** values = nullptr;
  std::vector<std::string> unread;
  if (PetscOptionsLeftGet(nullptr, &count, &names, &values) == success) {
    for (const char* name : std::span(names, count)) {
      unread.push_back(fmt::format("-{}", lower_case(name)));
    }
    static_cast<void>(PetscOptionsLeftRestore(nullptr, &count, &names, &values));
  }
  std::erase_if(unread,
                [](const std::string& name) { return std::ranges::count(read_at_the_end, name) > 0; });
  return unread;
}

}  // namespace program
