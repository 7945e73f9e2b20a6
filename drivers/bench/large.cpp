#include <fmt/core.h>

#include "sections.hpp"
#include "sparse_systems.hpp"

namespace bench {
namespace {

constexpr std::int64_t usual_unknowns = 100'000;

/// The probe takes the number of unknowns in the place of the intervals.
Figures run(const Settings& settings, const std::string& problem, const char* contestant,
            std::int64_t unknowns, int ranks) {
  return launch(settings, fmt::format("sparse_{}_{}", problem, contestant), {"index3", 5, unknowns}, ranks);
}

}  // namespace

void run_large(const Settings& settings, Results& results) {
  const std::int64_t unknowns = settings.intervals.value_or(usual_unknowns);
  print_paragraph(
      "Both use MUMPS. TS takes equal steps, the fewest that reach 1e-6 at the end, and neither estimates "
      "nor checks\n"
      "anything. lsdae is given rtol 1e-6.");
  print_header({"Problem", "Unknowns", "Ranks", "lsdae", "Of it factoring", "Windows", "Error", "TS",
                "Method", "Steps", "Error", "Ratio"});
  for (const std::string problem : {"heat", "stokes"}) {
    for (int ranks = 1; ranks <= std::min(2, settings.most_ranks); ++ranks) {
      const Figures ours = run(settings, problem, "stages", unknowns, ranks);
      Figures theirs = run(settings, problem, "ts", unknowns, ranks);
      const bool has_peer = theirs.at("method") >= 0;
      const double ratio = has_peer ? ours.at("seconds") / theirs.at("seconds") : 0;
      print_row({problem, grouped(static_cast<long long>(ours.at("unknowns"))), std::to_string(ranks),
                 duration(ours.at("seconds")), duration(ours.at("factor_seconds")),
                 fmt::format("{}", ours.at("steps")), scientific(ours.at("error")),
                 has_peer ? duration(theirs.at("seconds")) : "",
                 ts_method_name(static_cast<int>(theirs.at("method"))),
                 has_peer ? fmt::format("{}", theirs.at("steps")) : "",
                 has_peer ? scientific(theirs.at("error")) : "", has_peer ? number(ratio) : ""});
      results.verdicts.push_back(
          {fmt::format("Time over that of TS, {} on {}", problem, ranks == 1 ? "one rank" : "two ranks"),
           "at most 3", has_peer ? number(ratio) : "TS misses 1e-6", ratio <= 3 && ours.at("error") <= 1e-6});
    }
  }
}

void run_large_growth(const Settings& settings, Results& results) {
  const std::int64_t unknowns = settings.intervals.value_or(usual_unknowns);
  print_paragraph(
      "The heat equation. The memory is the peak of the largest rank, with the code, MPI and the host's "
      "matrices.");
  print_header({"Solver", "Unknowns", "Ranks", "Time", "Memory"});
  const auto row = [&](const char* contestant, std::int64_t count, int ranks) {
    Figures figures = run(settings, "heat", contestant, count, ranks);
    print_row({contestant == std::string("lu") ? "One sparse LU" : "lsdae",
               grouped(static_cast<long long>(figures.at("unknowns"))), std::to_string(ranks),
               duration(figures.at("seconds")), size(figures.at("bytes"))});
    return figures;
  };
  const Figures small_lu = row("lu", unknowns, 1);
  const Figures large_lu = row("lu", 10 * unknowns, 1);
  const Figures small = row("stages", unknowns, 1);
  const Figures large = row("stages", 10 * unknowns, 1);
  for (const auto& [key, what] : {std::pair{"seconds", "time"}, {"bytes", "memory"}}) {
    const double ours = large.at(key) / small.at(key);
    const double theirs = large_lu.at(key) / small_lu.at(key);
    results.verdicts.push_back({fmt::format("Growth of the {} at ten times the unknowns", what),
                                "at most that of one LU, " + number(theirs), number(ours), ours <= theirs});
  }
  if (settings.most_ranks > 1) {
    const double percent = 100 * row("stages", 10 * unknowns, 2).at("bytes") / large.at("bytes");
    results.verdicts.push_back(
        {"Memory of each of two ranks over that of one", "under 70%", number(percent) + "%", percent < 70});
  }
}

}  // namespace bench
