#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <lsdae/solve.hpp>

#include "launch.hpp"
#include "sections.hpp"
#include "timing.hpp"

namespace bench {
namespace {

const Case counted_case{"campbell_moore", 5, 1024};

double levels_of(double ranks) { return std::ceil(std::log2(ranks)); }

std::string traffic_text(double path, double collectives, double wide) {
  return fmt::format("{} + {}{}", path, collectives, wide > 0 ? fmt::format(" ({})", wide) : "");
}

/// The traffic of a whole solve, continued as a line in log p from two counts.
class TrafficModel {
 public:
  TrafficModel(const Settings& settings, const Case& mesh)
      : ranks_(std::max(settings.rank_counts().back(), 4)),
        half_(launch(settings, "messages", mesh, ranks_ / 2)),
        full_(launch(settings, "messages", mesh, ranks_)) {}

  [[nodiscard]] double at(const std::string& figure, double ranks) const {
    return full_.at(figure) + (full_.at(figure) - half_.at(figure)) * (levels_of(ranks) - levels_of(ranks_));
  }

 private:
  int ranks_;
  Figures half_;
  Figures full_;
};

double seconds_alone(const lsdae::Problem& problem, const lsdae::Options& options, int rounds) {
  const auto solve = [&] { return seconds_of([&] { lsdae::solve(MPI_COMM_SELF, problem, options); }); };
  return alternate({solve}, rounds).front();
}

}  // namespace

void run_ranks(const Settings& settings, Results& results) {
  print_header({"Problem", "N", "n", "Two ranks", "Steps", "Two halves at once", "Steps", "Speed"});
  double worst = std::numeric_limits<double>::infinity();
  for (const Case& mesh :
       settings.cases({{"index3", 5, 40'000}, {"campbell_moore", 5, 10'000}, {"campbell_moore", 10, 4000}})) {
    const Figures figures = launch(settings, "pair", mesh, 2);
    const double percent = 100 * figures.at("apart") / figures.at("together");
    worst = std::min(worst, percent);
    print_row(cells_of(mesh, {duration(figures.at("together")),
                              fmt::format("{}", figures.at("steps_together")), duration(figures.at("apart")),
                              fmt::format("{}", figures.at("steps_apart")), number(percent) + "%"}));
  }
  results.verdicts.push_back({"Two ranks against two half-size runs at once, the lowest speed",
                              "at least 85%", number(worst) + "%", worst >= 85});
}

void run_messages(const Settings& settings, Results& results) {
  print_paragraph(
      "Each entry is the messages on the longest path, and then the collective calls. In brackets are those\n"
      "of the latter that hold a number for each rank.");
  print_header(
      {"Problem", "N", "n", "Ranks", "Factorization", "Solve with the factors", "All of `solve`", "Steps"});
  const Case mesh = settings.cases({counted_case}).front();
  double per_factor_level = 0;
  double per_solve_level = 0;
  for (const int ranks : settings.rank_counts()) {
    const Figures figures = launch(settings, "messages", mesh, ranks);
    const auto counts = [&](const std::string& name) {
      return traffic_text(figures.at(name + "_path"), figures.at(name + "_collectives"),
                          figures.at(name + "_wide"));
    };
    print_row(cells_of(mesh, {std::to_string(ranks), counts("factor"), counts("solve"), counts("whole"),
                              fmt::format("{}", figures.at("steps"))}));
    if (ranks > 1) {
      per_factor_level = std::max(per_factor_level, figures.at("factor_path") / levels_of(ranks));
      per_solve_level = std::max(per_solve_level, figures.at("solve_path") / levels_of(ranks));
    }
  }
  if (settings.most_ranks > 1) {
    // A factorization goes up a binary tree, and a solve up and down.
    results.verdicts.push_back({"Messages on the longest path over log₂ p, the largest: factorization; solve",
                                "constant: 1; 2",
                                fmt::format("{:.3g}; {:.3g}", per_factor_level, per_solve_level),
                                per_factor_level <= 1 && per_solve_level <= 2});
  }
}

void run_model(const Settings& settings, Results& /*results*/) {
  constexpr double network_latency = 5e-6;
  constexpr double network_bandwidth = 1e10;
  const Case counted = settings.cases({counted_case}).front();
  const lsdae::Problem problem = example_named(counted.problem).problem;
  const TrafficModel traffic(settings, counted);
  const double latency = launch(settings, "latency", counted, 2).at("latency");
  // A merge is a part of one interval's work, and shares no SIMD instruction with other intervals.
  lsdae::Options unbatched = counted.options();
  unbatched.kernel = lsdae::Kernel::scalar;
  const double merge =
      seconds_alone(problem, unbatched, settings.rounds(3)) / static_cast<double>(counted.intervals);
  print_paragraph(
      fmt::format("**A model, not a measurement.** Its measured inputs are the time on one rank, the counts, "
                  "{} for a level\n"
                  "of merges, and a latency of {} between two ranks of this machine. The other latency, {},\n"
                  "and a bandwidth of {}/s are assumptions.",
                  duration(merge), duration(latency), duration(network_latency), size(network_bandwidth)));
  print_header({"Problem", "N", "n per rank", "On one rank", "Ranks", "Messages + collectives",
                "Time (efficiency) at " + duration(latency), "At " + duration(network_latency)});
  for (const Case& mesh :
       settings.cases({{counted.problem, counted.degree, 1000}, {counted.problem, counted.degree, 10'000}})) {
    const double alone = seconds_alone(problem, mesh.options(), settings.rounds(7));
    for (const int ranks : {1000, 100'000}) {
      const double path = traffic.at("whole_path", ranks);
      const double collectives = traffic.at("whole_collectives", ranks);
      const double wide = traffic.at("whole_wide", ranks);
      const double per_level = merge + wide * ranks * sizeof(double) / network_bandwidth;
      const auto predict = [&](double each) {
        const double seconds =
            alone + levels_of(ranks) * per_level + (path + collectives * levels_of(ranks)) * each;
        return fmt::format("{} ({:.0f}%)", duration(seconds), 100 * alone / seconds);
      };
      print_row(cells_of(mesh, {duration(alone), grouped(ranks), traffic_text(path, collectives, wide),
                                predict(latency), predict(network_latency)}));
    }
  }
}

}  // namespace bench
