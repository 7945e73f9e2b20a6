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

/// Each prints its tables, and adds its targets to the results.
void run_headline(const Settings& settings, Results& results);
void run_chain(const Settings& settings, Results& results);

}  // namespace bench
