#include "run.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <lsdae/output.hpp>
#include <lsdae/parallel.hpp>
#include <utility>

#include "runtime.hpp"
#include "values.hpp"

namespace program {
namespace {

bool is_standard_output(const std::string& path) {
  struct stat file{};
  struct stat output{};
  return path == "-" || (stat(path.c_str(), &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
                         file.st_dev == output.st_dev && file.st_ino == output.st_ino && path != "/dev/null");
}

std::vector<std::string> viewer_files(const Arguments& arguments) {
  std::vector<std::string> files;
  for (const Arguments::Option& given : arguments.options) {
    if (given.is_misread_by_petsc()) {
      refuse_value(given.name, *given.value,
                   "a viewer whose file has no colon in its name, since PETSc splits it there");
    }
    files.push_back(given.viewer_file());
  }
  std::erase(files, "");
  return files;
}

}  // namespace

bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         std::filesystem::is_other(path, ignored);
}

void on_first_rank(const std::function<void()>& work) {
  lsdae::fail_together(MPI_COMM_WORLD, [&] {
    if (rank() == 0) {
      work();
    }
  });
}

std::vector<std::string> Run::inputs() const {
  std::vector<std::string> paths = options_files(arguments);
  if (!arguments.words.empty()) {
    paths.insert(paths.end(), arguments.words.begin() + 1, arguments.words.end());
  }
  return paths;
}

void Run::check_report(const std::string& path) const {
  // In "solve -report circuit.toml", the report of the missing problem would destroy it.
  if (path.empty() || lower_case(path).ends_with(".toml")) {
    refuse_value("-report", path, "the name of a file for the report, such as report.json");
  }
  lsdae::check_outputs({&path, 1}, inputs());
}

void Run::claim_report() {
  if (const std::optional<std::string> path = option("-report")) {
    on_first_rank([&] {
      check_report(*path);
      report.provenance = lsdae::make_provenance(arguments.line, inputs());
    });
    report_path_ = path;
    results_to_error_ = is_standard_output(*path);
  }
}

void Run::claim_report_alone() {
  if (!report_path_ && arguments.has("-report")) {
    check_report(arguments.values("-report").back());
    report_path_ = arguments.values("-report").back();
    report.provenance = lsdae::make_provenance(arguments.line, inputs());
  }
}

void Run::claim_outputs(std::vector<std::string> paths) {
  results_to_error_ = results_to_error_ || std::ranges::any_of(paths, is_standard_output);
  on_first_rank([&] { lsdae::check_outputs(paths, inputs()); });
  // If the report shares a path with a result, reporting that must not destroy the earlier result.
  std::optional<std::string> report_path = std::exchange(report_path_, std::nullopt);
  if (report_path) {
    paths.push_back(*report_path);
    on_first_rank([&] { lsdae::check_outputs(paths); });
  }
  report_path_ = std::move(report_path);
  on_first_rank([&] {
    // One by one, since viewers may append to a common file.
    for (const std::string& file : viewer_files(arguments)) {
      paths.push_back(file);
      lsdae::check_outputs(paths, inputs());
      paths.pop_back();
    }
    announce();
  });
}

void Run::announce() const {
  if (report_path_ && !is_stream(*report_path_) && !is_standard_output(*report_path_)) {
    lsdae::write_report(
        {.status = lsdae::Status::failed,
         .message = "the run has not ended: it is still working, or it was stopped from outside",
         .ranks = report.ranks,
         .provenance = report.provenance},
        *report_path_);
  }
}

void Run::write_report() const {
  if (report_path_) {
    lsdae::write_report(report, *report_path_);
  }
}

std::vector<std::string> Run::values(const std::string& name) const {
  const std::optional<std::string> last = option(name);
  return last && !arguments.has(name) ? std::vector{*last} : arguments.values(name);
}

lsdae::Options Run::read_options() {
  lsdae::Options options;
  options.progress = [this](std::string_view activity) { progress.set(activity); };
  return lsdae::read_options(MPI_COMM_WORLD, options);
}

lsdae::Problem Run::read_problem(const lsdae::Parameters& more) {
  lsdae::Parameters parameters = more;
  parameters.merge(to_parameters(option("-set") ? all_values_of_set() : std::vector<std::string>{}));
  progress.set("reading " + arguments.words.at(1));
  lsdae::Problem problem = lsdae::read_problem(MPI_COMM_WORLD, arguments.words.at(1), parameters);
  if (problem.name.empty()) {
    problem.name = arguments.words.at(1);
  }
  progress.set("working on " + problem.name);
  return problem;
}

void Run::warn_if_given(std::initializer_list<const char*> names, std::string_view reason) {
  for (const char* name : names) {
    if (option(name)) {
      warn(fmt::format("{} has no effect: {}", name, reason));
    }
  }
}

void Run::print_line(const std::string& line) {
  if (rank() == 0) {
    std::FILE* const stream = results_to_error_ ? stderr : stdout;
    std::fputs((line + '\n').c_str(), stream);
    std::fflush(stream);
  }
}

void Run::warn(const std::string& warning) {
  if (std::ranges::count(report.warnings, warning) > 0) {
    return;
  }
  report.warnings.push_back(warning);
  if (rank() == 0) {
    std::fputs(fmt::format("lsdae: warning: {}\n", warning).c_str(), stderr);
  }
}

void Run::note(const lsdae::Diagnosis& diagnosis) {
  report.diagnosis = diagnosis;
  for (const std::string& warning : diagnosis.warnings) {
    warn(warning);
  }
}

}  // namespace program
