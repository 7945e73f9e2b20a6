#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "launch.hpp"
#include "sections.hpp"

namespace bench {
namespace {

/// How far above an exact proportion a measurement may lie and still count as following it.
constexpr double slack = 1.2;

}  // namespace

void run_memory(const Settings& settings, Results& results) {
  const Case mesh = settings.cases({{"campbell_moore", 5, 16'000}}).front();
  const auto intervals = static_cast<double>(mesh.intervals);
  print_header(
      {"Problem", "N", "n", "Ranks", "Peak on a rank", "Per interval of that rank", "Over one rank's"});
  double alone = 0;
  double worst = 0;
  for (const int ranks : settings.rank_counts()) {
    const double bytes = launch(settings, "memory", mesh, ranks).at("bytes");
    alone = ranks == 1 ? bytes : alone;
    worst = std::max(worst, bytes * ranks / alone);
    print_row(cells_of(mesh, {std::to_string(ranks), size(bytes), size(bytes * ranks / intervals),
                              number(bytes * ranks / alone)}));
  }
  if (mesh.problem == "campbell_moore" && mesh.degree == 5) {
    results.verdicts.push_back({"Peak memory per interval, campbell_moore at N = 5", "at most 48 KB",
                                size(alone / intervals), alone / intervals <= 48e3});
  }
  results.verdicts.push_back({fmt::format("Memory per rank times p over one rank's, the largest up to p = {}",
                                          settings.rank_counts().back()),
                              "1, within 20%", number(worst), worst <= slack});
}

void run_scaling(const Settings& settings, Results& results) {
  print_paragraph(
      "Memory and times are per interval. In brackets is the growth of their totals from the row above.");
  print_header(
      {"Problem", "N", "n", "Peak memory", "Factorization", "Refinement step", "Steps", "H¹_D error"});
  const Case largest = settings.cases({{"hessenberg2", 5, 1'000'000}}).front();
  const std::array<std::string, 3> names{"bytes", "factor", "step"};
  Figures before;
  Figures worst;
  for (const int divisor : {100, 10, 1}) {
    const Case mesh{largest.problem, largest.degree,
                    std::max<std::int64_t>(largest.intervals / 100, 1) * 100 / divisor};
    const Figures figures = launch(settings, "scaling", mesh, 1);
    Cells cells;
    for (const std::string& name : names) {
      const double each = figures.at(name) / static_cast<double>(mesh.intervals);
      cells.push_back(name == "bytes" ? size(each) : duration(each));
      if (!before.empty()) {
        const double growth = figures.at(name) / before.at(name);
        worst[name] = std::max(worst[name], growth);
        cells.back() += fmt::format(" (×{})", number(growth));
      }
    }
    cells.insert(cells.end(), {fmt::format("{}", figures.at("steps")), scientific(figures.at("error"))});
    print_row(cells_of(mesh, cells));
    before = figures;
  }
  results.verdicts.push_back(
      {"Ten times the intervals: largest growth of memory; factorization; refinement step", "10, within 20%",
       fmt::format("{}; {}; {}", number(worst["bytes"]), number(worst["factor"]), number(worst["step"])),
       std::ranges::all_of(names, [&](const std::string& name) { return worst[name] <= 10 * slack; })});
}

}  // namespace bench
