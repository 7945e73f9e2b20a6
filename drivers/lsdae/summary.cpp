#include "summary.hpp"

#include <algorithm>
#include <numeric>

#include "text.hpp"

namespace program {
namespace {

constexpr std::size_t most_rows = 12;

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

}  // namespace

std::string method(const lsdae::Solution& solution) {
  const lsdae::Summary& summary = solution.summary();
  std::string mesh = discretization(solution.degree(), solution.intervals());
  const bool marched = summary.strategy == lsdae::Strategy::marching;
  if (!summary.residual && !marched) {
    return mesh;
  }
  return fmt::format("{}, {} in {} precision{}", mesh,
                     summary.stage_solves ? "marching by stage solves"
                     : marched            ? "marching"
                                          : "global fit",
                     name(summary.precision),
                     summary.residual ? ", residual " + scientific(summary.residual) : "");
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

std::string verdict(const lsdae::Summary& summary) {
  if (summary.accuracy == lsdae::Accuracy::unchecked) {
    return "accuracy unchecked";
  }
  return summary.accuracy == lsdae::Accuracy::met ? "tolerance met" : "tolerance NOT met";
}

}  // namespace program
