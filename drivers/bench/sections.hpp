#pragma once

#include <vector>

#include "contestants.hpp"
#include "settings.hpp"
#include "table.hpp"

namespace bench {

/// One contestant's medians on one case.
struct Row {
  Case mesh;
  std::string solver;
  Run run;
};

/// What the sections keep for the end of the run.
struct Results {
  std::vector<Row> rows;
  std::vector<Verdict> verdicts;
};

inline const std::vector<Case> headline_cases{
    {"index3", 5, 2000}, {"campbell_moore", 5, 2000}, {"campbell_moore", 10, 2000}};

/// The first cells of a table's row.
inline Cells cells_of(const Case& mesh, const Cells& rest) {
  Cells cells{mesh.problem, std::to_string(mesh.degree), grouped(mesh.intervals)};
  cells.insert(cells.end(), rest.begin(), rest.end());
  return cells;
}

inline std::string per_interval(double seconds, const Case& mesh) {
  return duration(seconds / static_cast<double>(mesh.intervals));
}

/// Each prints its tables, and adds its targets to the results.
void run_headline(const Settings& settings, Results& results);
void run_chain(const Settings& settings, Results& results);
void run_resolve(const Settings& settings, Results& results);
void run_file(const Settings& settings, Results& results);
void run_ida(const Settings& settings, Results& results);
void run_nonlinear(const Settings& settings, Results& results);
void run_marching(const Settings& settings, Results& results);
void run_precision(const Settings& settings, Results& results);
void run_large(const Settings& settings, Results& results);
void run_large_growth(const Settings& settings, Results& results);
void run_memory(const Settings& settings, Results& results);
void run_scaling(const Settings& settings, Results& results);
void run_ranks(const Settings& settings, Results& results);
void run_messages(const Settings& settings, Results& results);
void run_roofline(const Settings& settings, Results& results);
void run_model(const Settings& settings, Results& results);

}  // namespace bench
