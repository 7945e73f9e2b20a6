#include <lsdae/solve.hpp>

#include "commands.hpp"
#include "result_files.hpp"
#include "runtime.hpp"
#include "summary.hpp"
#include "text.hpp"

namespace program {
namespace {

using lsdae::detail::refuse_value;
using lsdae::detail::to_number;
using lsdae::detail::trimmed;

/// A faulty [exact] table must not cost the solution.
std::optional<lsdae::Errors> true_errors(Run& run, const lsdae::Solution& solution,
                                         const lsdae::Problem& problem) {
  if (!problem.exact) {
    return std::nullopt;
  }
  run.progress.set("comparing with the exact solution");
  try {
    return solution.errors(problem);
  } catch (const lsdae::LocalFailure&) {
    throw;
  } catch (const lsdae::Error& error) {
    run.warn(fmt::format("the true error is unknown, since the exact solution failed: {}", error.what()));
    return std::nullopt;
  }
}

/// From the value that -continue gives to that of the problem.
lsdae::Solution follow(Run& run, const lsdae::Problem& problem, const std::string& first,
                       const lsdae::Options& options) {
  const std::size_t equals = first.find('=');
  const std::optional<double> from =
      equals == std::string::npos ? std::nullopt : to_number(trimmed(first.substr(equals + 1)));
  if (!from) {
    refuse_value("-continue", first, "one parameter and a number, such as eps=0.5");
  }
  const std::string name(trimmed(first.substr(0, equals)));
  const double to = lsdae::parameter_value(problem, name);
  const auto family = [&](double value) {
    return value == to ? problem : run.read_problem({{name, fmt::format("{}", value)}});
  };
  return lsdae::solve_by_continuation(MPI_COMM_WORLD, family, *from, to, options);
}

std::string tolerance_or_advice(const lsdae::Summary& summary, const lsdae::Options& options) {
  if (summary.accuracy == lsdae::Accuracy::unchecked) {
    return summary.estimate.empty()
               ? ": -lsdae_estimate estimates the error, and -lsdae_rtol 1e-8 refines to a tolerance"
               : " against a tolerance: -lsdae_rtol 1e-8 refines to one";
  }
  return fmt::format(": rtol {:g}, atol {:g}", options.rtol.value_or(1e-8), options.atol.value_or(0));
}

void print_summary(Run& run, const lsdae::Problem& problem, const lsdae::Options& options,
                   const lsdae::Solution& solution) {
  const lsdae::Summary& summary = solution.summary();
  run.print("{}", headline(problem, run.report.diagnosis));
  run.print("{}, {:.3f} s on {}", method(solution), summary.seconds.total, counted(run.report.ranks, "rank"));
  if (solution.start() > problem.start || solution.end() < problem.end) {
    run.print("the solution covers only [{:.9g}, {:.9g}], and so do the errors below and the files",
              solution.start(), solution.end());
  }
  if (const auto& stages = summary.stage_solves) {
    run.print("{}; checks: growth {}, regularity {}, consistency {}",
              counted(stages->factorizations, "factorization"), stages->growth, stages->regularity,
              stages->consistency);
  }
  print_errors(run);
  run.print("{}{}", verdict(summary), tolerance_or_advice(summary, options));
}

}  // namespace

void solve(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::solution);
  const lsdae::Options options = run.read_options();
  const lsdae::Problem problem = run.read_problem();
  files.check_against(problem);

  const auto deliver = [&](const lsdae::Solution& solution) {
    lsdae::add_to_report(run.report, solution);
    if (solution.summary().diagnosis) {
      run.note(*solution.summary().diagnosis);
    }
    run.report.errors = true_errors(run, solution, problem);
    print_summary(run, problem, options, solution);
    files.write(run, solution, problem.name);
  };
  try {
    const std::optional<std::string> first = option("-continue");
    deliver(first ? follow(run, problem, *first, options) : lsdae::solve(MPI_COMM_WORLD, problem, options));
  } catch (const lsdae::ToleranceNotMet& shortfall) {
    deliver(shortfall.best());
    throw;
  }
}

}  // namespace program
