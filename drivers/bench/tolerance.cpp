#include "tolerance.hpp"

#include <fmt/format.h>

#include <lsdae/problem_file.hpp>
#include <lsdae/solve.hpp>

#include "sections.hpp"
#include "timing.hpp"

namespace bench {

lsdae::Solution best_solution(MPI_Comm comm, const lsdae::Problem& problem, const lsdae::Options& options) {
  try {
    return lsdae::solve(comm, problem, options);
  } catch (const lsdae::ToleranceNotMet& outcome) {
    return outcome.best();
  }
}

double relative_error(const lsdae::Solution& solution, const lsdae::Problem& problem) {
  const lsdae::Errors errors = solution.errors(problem);
  double largest = 0;
  for (std::size_t u = 0; u < errors.max.size(); ++u) {
    largest = std::max(largest, errors.max[u].value() / solution.summary().sizes.at(u));
  }
  return largest;
}

void run_precision(const Settings& settings, Results& results) {
  const lsdae::Problem problem = lsdae::read_problem("campbell_moore");
  const std::vector<lsdae::Options> runs{
      {.rtol = 1e-9, .precision = lsdae::Precision::plain}, {.rtol = 1e-9}, {.rtol = 1e-14}};
  std::vector<std::function<double()>> jobs(runs.size());
  std::ranges::transform(runs, jobs.begin(), [&](const lsdae::Options& options) {
    return [&] { return seconds_of([&] { best_solution(MPI_COMM_SELF, problem, options); }); };
  });
  const std::vector<double> seconds = alternate(jobs, settings.rounds(21));
  print_paragraph("campbell_moore from its file, with the diagnosis and without the reading.");
  print_header({"rtol", "Precision asked for", "Used", "Strategy", "Time", "True error"});
  bool are_right = true;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const lsdae::Solution solution = best_solution(MPI_COMM_SELF, problem, runs[i]);
    const double error = relative_error(solution, problem);
    are_right = are_right && is_met(solution) && error <= *runs[i].rtol;
    print_row({fmt::format("{:.0e}", *runs[i].rtol), std::string(name(runs[i].precision)),
               std::string(name(solution.summary().precision)),
               std::string(name(solution.summary().strategy)), duration(seconds[i]),
               scientific(error) + (is_met(solution) ? "" : ", not met")});
  }
  results.verdicts.push_back({"campbell_moore to 1e-14 over 1e-9", "at most 4",
                              number(seconds[2] / seconds[1]), are_right && seconds[2] <= 4 * seconds[1]});
}

}  // namespace bench
