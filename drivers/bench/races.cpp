#include <fmt/core.h>
#include <petscconf.h>

#include <cmath>
#include <limits>

#include "sections.hpp"
#include "timing.hpp"

namespace bench {
namespace {

/// A run shorter than this is made twice, so that it finds its own data in the caches and not a rival's.
constexpr double short_run = 0.2;

struct Entrant {
  std::string solver;
  Contestant contestant;
  int rounds;
};

/// Alternates the entrants. A first round, which does not count, warms them up and gives their errors.
std::vector<Row> race(const Case& mesh, const std::vector<Entrant>& entrants) {
  std::vector<Row> rows;
  rows.reserve(entrants.size());
  for (const Entrant& entrant : entrants) {
    rows.push_back({mesh, entrant.solver, entrant.contestant(true)});
  }
  std::vector<std::vector<double>> factor_solve(entrants.size());
  std::vector<std::vector<double>> total(entrants.size());
  for (int round = 0; round < entrants.front().rounds; ++round) {
    for (std::size_t e = 0; e < entrants.size(); ++e) {
      if (round < entrants[e].rounds) {
        if (rows[e].run.total_seconds < short_run) {
          entrants[e].contestant(false);
        }
        const Run run = entrants[e].contestant(false);
        factor_solve[e].push_back(run.factor_solve_seconds);
        total[e].push_back(run.total_seconds);
      }
    }
  }
  for (std::size_t e = 0; e < entrants.size(); ++e) {
    rows[e].run.factor_solve_seconds = median(factor_solve[e]);
    rows[e].run.total_seconds = median(total[e]);
  }
  return rows;
}

/// How many times as long spqr takes as lsdae.
struct Lead {
  double factor_solve;
  double total;
  /// lsdae's error over that of spqr.
  double error_ratio;
};

Lead compare(const Case& mesh, int rounds, [[maybe_unused]] bool with_mumps, Results& results) {
  const Example example = example_named(mesh.problem);
  std::vector<Entrant> entrants{{"lsdae", lsdae_contestant(example, mesh), rounds},
                                {"spqr", spqr_contestant(example, mesh), rounds}};
#ifdef PETSC_HAVE_MUMPS
  if (with_mumps) {
    // It is a hundred times slower, so that noise hardly matters.
    entrants.push_back({"mumps", mumps_contestant(example, mesh), std::min(rounds, 3)});
  }
#endif
  const std::vector<Row> rows = race(mesh, entrants);
  const Run& ours = rows[0].run;
  for (const Row& row : rows) {
    const Run& run = row.run;
    print_row(cells_of(
        mesh,
        {row.solver, per_interval(run.factor_solve_seconds, mesh),
         number(run.factor_solve_seconds / ours.factor_solve_seconds), per_interval(run.total_seconds, mesh),
         number(run.total_seconds / ours.total_seconds), scientific(run.error), run.remark}));
    results.rows.push_back(row);
  }
  const Run& peer = rows[1].run;
  return {peer.factor_solve_seconds / ours.factor_solve_seconds, peer.total_seconds / ours.total_seconds,
          ours.error / peer.error};
}

void print_race_header() {
  print_paragraph("Times are per interval, and ratios are to lsdae's time.");
  print_header({"Problem", "N", "n", "Solver", "Factor and solve", "Ratio", "End to end", "Ratio",
                "H¹_D error", "Remark"});
}

}  // namespace

void run_headline(const Settings& settings, Results& results) {
  print_race_header();
  const auto cases = settings.cases(headline_cases);
  const double share = 1.0 / static_cast<double>(cases.size());
  Lead overall{1, 1, 0};
  double least = std::numeric_limits<double>::infinity();
  for (const Case& mesh : cases) {
    const Lead lead = compare(mesh, settings.rounds(11), settings.with_mumps, results);
    overall.factor_solve *= std::pow(lead.factor_solve, share);
    overall.total *= std::pow(lead.total, share);
    overall.error_ratio = std::max(overall.error_ratio, lead.error_ratio);
    least = std::min(least, lead.factor_solve);
  }
  // Where the discretization decides the error, both have the same but for rounding.
  constexpr double same_error = 1.001;
  results.verdicts.insert(
      results.verdicts.end(),
      {{"Factor and solve: times as fast as spqr, geometric mean", "at least 4", number(overall.factor_solve),
        overall.factor_solve >= 4},
       {"Factor and solve: the smallest of these ratios", "at least 2.5", number(least), least >= 2.5},
       {"Error over that of spqr, the largest", "at most 1", fmt::format("{:.3g}", overall.error_ratio),
        overall.error_ratio <= same_error},
       {"End to end: times as fast as spqr, geometric mean", "at least 3", number(overall.total),
        overall.total >= 3}});
}

void run_chain(const Settings& settings, Results& results) {
  print_race_header();
  for (const Case& mesh :
       settings.cases({{"chain7", 5, 2000}, {"chain21", 5, 500}, {"chain51", 5, 200}, {"chain201", 5, 50}})) {
    const Lead lead = compare(mesh, settings.rounds(5), false, results);
    if (example_named(mesh.problem).problem.unknowns >= 50) {
      results.verdicts.push_back({mesh.problem + ": times as fast as spqr, factor and solve; end to end",
                                  "at least 1", number(lead.factor_solve) + "; " + number(lead.total),
                                  std::min(lead.factor_solve, lead.total) >= 1});
    }
  }
}

}  // namespace bench
