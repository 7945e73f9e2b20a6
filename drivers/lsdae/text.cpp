#include "text.hpp"

#include <algorithm>

namespace program {
namespace {

/// fmt knows which characters take two columns, and pads by that.
std::size_t screen_width(const std::string& text) {
  const std::size_t padding = fmt::formatted_size("{:<{}}", text, text.size()) - text.size();
  return text.size() - padding;
}

}  // namespace

std::string scientific(std::optional<double> value) { return value ? fmt::format("{:.2e}", *value) : "-"; }

std::string discretization(int degree, std::int64_t intervals) {
  return fmt::format("degree {} on {}", degree, counted(intervals, "interval"));
}

std::string headline(const lsdae::Problem& problem, const std::optional<lsdae::Diagnosis>& diagnosis) {
  const std::int64_t unknowns = problem.shown.empty() ? problem.unknowns : std::ssize(problem.shown);
  std::string line = fmt::format("{}: {} on [{:g}, {:g}]", problem.name, counted(unknowns, "unknown"),
                                 problem.start, problem.end);
  if (diagnosis && diagnosis->index && diagnosis->free_parameters) {
    line += fmt::format(", index {}, {}", *diagnosis->index,
                        counted(*diagnosis->free_parameters, "free parameter"));
  }
  return line;
}

void print_table(Run& run, const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size() && row.size() > 1; ++i) {
      widths[i] = std::max(widths[i], screen_width(row[i]));
    }
  }
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      line += fmt::format("  {:<{}}", row[i], widths[i]);
    }
    run.print("{}", line.erase(line.find_last_not_of(' ') + 1));
  }
}

}  // namespace program
