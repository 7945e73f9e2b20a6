#pragma once

#include <fmt/core.h>

#include <functional>
#include <initializer_list>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/problem_file.hpp>
#include <lsdae/report.hpp>
#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "progress.hpp"

namespace program {

/// One run of the program: its input, its files, what it prints and what it reports. All ranks make the
/// same calls, and only the first prints.
class Run {
 public:
  explicit Run(Arguments sorted) : arguments(std::move(sorted)) {}

  /// Takes the path of -report as early as it is safe, so that later failures are reported.
  void claim_report();
  /// The same from the command line alone, where PETSc has not started. Not collective.
  void claim_report_alone();
  /// Checks the command's output files against each other, the report and the inputs.
  void claim_outputs(std::vector<std::string> paths);
  /// Not collective.
  void write_report() const;

  /// All values of an option that may be repeated.
  [[nodiscard]] std::vector<std::string> values(const std::string& name) const;
  /// The library's options, with progress.
  lsdae::Options read_options();
  /// The problem that follows the command, with -set applied, and over that `more`.
  lsdae::Problem read_problem(const lsdae::Parameters& more = {});
  /// Warns of those of the options that are given.
  void warn_if_given(std::initializer_list<const char*> names, std::string_view reason);

  /// One line of the result.
  template <class... Values>
  void print(fmt::format_string<Values...> format, Values&&... values) {
    print_line(fmt::format(format, std::forward<Values>(values)...));
  }
  /// Each warning once, on standard error and in the report.
  void warn(const std::string& warning);
  /// Takes the diagnosis into the report, and shows its warnings.
  void note(const lsdae::Diagnosis& diagnosis);

  Arguments arguments;
  lsdae::Report report;
  Progress progress;

 private:
  void print_line(const std::string& line);
  [[nodiscard]] std::vector<std::string> inputs() const;
  /// Replaces the last run's report at once, since a signal may end this run before it writes its own.
  void announce() const;
  void check_report(const std::string& path) const;

  std::optional<std::string> report_path_;
  /// Where a file goes to standard output, the lines for people make way.
  bool results_to_error_ = false;
};

/// Whether it is a device or a pipe, which has no extension to tell the format.
bool is_stream(const std::string& path);

/// Runs `work` on the first rank, and throws its error on all.
void on_first_rank(const std::function<void()>& work);

}  // namespace program
