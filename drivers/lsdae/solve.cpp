#include <algorithm>
#include <lsdae/solve.hpp>
#include <numeric>

#include "commands.hpp"
#include "result_files.hpp"
#include "text.hpp"

namespace program {
namespace {

constexpr std::size_t most_rows = 12;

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

std::string verdict(const lsdae::Summary& summary, const lsdae::Options& options) {
  if (summary.accuracy == lsdae::Accuracy::unchecked) {
    return summary.estimate.empty()
               ? "accuracy unchecked: -lsdae_estimate estimates the error, and -lsdae_rtol 1e-8 refines to a "
                 "tolerance"
               : "accuracy unchecked against a tolerance: -lsdae_rtol 1e-8 refines to one";
  }
  return fmt::format("tolerance {}: rtol {:g}, atol {:g}",
                     summary.accuracy == lsdae::Accuracy::met ? "met" : "NOT met",
                     options.rtol.value_or(1e-8), options.atol.value_or(0));
}

/// All of a few unknowns, and the least accurate of many.
std::vector<std::size_t> unknowns_to_list(const lsdae::Report& report) {
  const lsdae::Summary& summary = *report.summary;
  const auto badness = [&](std::size_t u) {
    if (summary.estimate.empty()) {
      return report.errors->max[u].value_or(0);
    }
    return !summary.sizes.empty() && summary.sizes[u] > 0 ? summary.estimate[u] / summary.sizes[u]
                                                          : summary.estimate[u];
  };
  std::vector<std::size_t> unknowns(report.names.size());
  std::iota(unknowns.begin(), unknowns.end(), 0);
  if (unknowns.size() > most_rows) {
    std::ranges::sort(unknowns, {}, [&](std::size_t u) { return std::pair{-badness(u), u}; });
    unknowns.resize(most_rows);
  }
  return unknowns;
}

void print_errors(Run& run) {
  const lsdae::Report& report = run.report;
  const lsdae::Summary& summary = *report.summary;
  if (summary.estimate.empty() && !report.errors) {
    return;
  }
  const std::vector<std::size_t> listed = unknowns_to_list(report);
  std::vector<Row> rows(listed.size() + 1);
  const auto add_column = [&](const char* heading, const auto& entry) {
    rows.front().emplace_back(heading);
    for (std::size_t i = 0; i < listed.size(); ++i) {
      rows[i + 1].push_back(entry(listed[i]));
    }
  };
  add_column("unknown", [&](std::size_t u) { return report.names[u]; });
  if (!summary.sizes.empty()) {
    add_column("size", [&](std::size_t u) { return scientific(summary.sizes[u]); });
  }
  if (!summary.estimate.empty()) {
    add_column("estimated error", [&](std::size_t u) { return scientific(summary.estimate[u]); });
  }
  if (report.errors) {
    add_column("true error", [&](std::size_t u) { return scientific(report.errors->max[u]); });
  }
  if (listed.size() < report.names.size()) {
    rows.push_back(
        {fmt::format("and {} more accurate ones, which -report lists", report.names.size() - listed.size())});
  }
  print_table(run, rows);
  if (report.errors && report.errors->l2) {
    run.print("true error in the L2 norm {}, in the H1 norm {}", scientific(report.errors->l2),
              scientific(report.errors->h1));
  }
}

void print_summary(Run& run, const lsdae::Problem& problem, const lsdae::Options& options) {
  const lsdae::Report& report = run.report;
  run.print("{}", headline(problem, report.diagnosis));
  run.print("{}, residual {}, {:.3f} s on {}", discretization(*report.degree, *report.intervals),
            scientific(report.summary->residual), report.summary->seconds.total,
            counted(report.ranks, "rank"));
  print_errors(run);
  run.print("{}", verdict(*report.summary, options));
}

}  // namespace

void solve(Run& run) {
  const ResultFiles files(run, ResultFiles::Data::solution);
  const lsdae::Options options = run.read_options();
  const lsdae::Problem problem = run.read_problem();
  files.check_times(problem.start, problem.end);

  const auto deliver = [&](const lsdae::Solution& solution) {
    lsdae::add_to_report(run.report, solution);
    if (solution.summary().diagnosis) {
      run.note(*solution.summary().diagnosis);
    }
    run.report.errors = true_errors(run, solution, problem);
    print_summary(run, problem, options);
    files.write(run, solution, problem.name);
  };
  try {
    deliver(lsdae::solve(MPI_COMM_WORLD, problem, options));
  } catch (const lsdae::ToleranceNotMet& shortfall) {
    deliver(shortfall.best());
    throw;
  }
}

}  // namespace program
