#include <fmt/core.h>

#include <array>
#include <cmath>

#include "ida.hpp"
#include "outputs.hpp"
#include "sections.hpp"
#include "timing.hpp"
#include "tolerance.hpp"

namespace bench {
namespace {

constexpr std::array accuracies{1e-3, 1e-6, 1e-9};

Outputs exact_outputs(const lsdae::Problem& problem) {
  const std::vector<double> times = Outputs::even_times(problem.start, problem.end);
  std::vector<double> exact;
  for (const double t : times) {
    std::ranges::copy(exact_values(problem, t), std::back_inserter(exact));
  }
  return {times, exact};
}

struct Trial {
  IdaSettings settings;
  double error;
  double seconds;
};

/// The runs that reach the end, of all variants with tolerances in steps of half a decade.
std::vector<Trial> sweep(const Example& example, const Outputs& outputs) {
  std::vector<Trial> trials;
  for (IdaSettings settings : ida_variants(std::ranges::max(example.indices))) {
    for (int half_decades = 4; half_decades <= 28; ++half_decades) {
      settings.tolerance = std::pow(10.0, -0.5 * half_decades);
      const double start = now();
      const auto values = integrate_with_ida(example, settings, outputs.times());
      const double seconds = now() - start;
      if (values) {
        trials.push_back({settings, outputs.error(*values), seconds});
      }
      if (values && trials.back().error <= accuracies.back()) {
        break;
      }
    }
  }
  return trials;
}

std::optional<Trial> fastest_within(std::vector<Trial> trials, double accuracy) {
  std::erase_if(trials, [&](const Trial& trial) { return trial.error > accuracy; });
  return trials.empty() ? std::nullopt : std::optional(std::ranges::min(trials, {}, &Trial::seconds));
}

std::string shortfall(const std::vector<Trial>& trials) {
  return trials.empty() ? "always gives up"
                        : "at best " + scientific(std::ranges::min(trials, {}, &Trial::error).error);
}

lsdae::Solution solve_to(const lsdae::Problem& problem, double accuracy) {
  return best_solution(MPI_COMM_SELF, problem, {.rtol = accuracy});
}

void compare(const Example& example, const Settings& settings) {
  const Outputs outputs = exact_outputs(example.problem);
  const std::vector<Trial> trials = sweep(example, outputs);
  for (const double accuracy : accuracies) {
    const auto ours = [&] { return solve_to(example.problem, accuracy).values(outputs.times()); };
    const std::optional<Trial> best = fastest_within(trials, accuracy);
    const auto theirs = [&] {
      return best ? integrate_with_ida(example, best->settings, outputs.times()) : std::nullopt;
    };
    const double start = now();
    const lsdae::Solution solution = solve_to(example.problem, accuracy);
    const int rounds = settings.rounds(now() - start < 0.05 ? 15 : 3);
    const double error = outputs.error(solution.values(outputs.times()));
    const bool is_met = error <= accuracy && solution.summary().accuracy == lsdae::Accuracy::met;
    const std::vector<double> seconds =
        alternate({[&] { return seconds_of(ours); }, [&] { return seconds_of(theirs); }}, rounds);
    const bool wins = is_met && (!best || seconds[0] <= seconds[1]);
    print_row({example.problem.name, fmt::format("{:.0e}", accuracy),
               duration(seconds[0]) + (is_met ? "" : ", not met"), scientific(error),
               best ? duration(seconds[1]) : "fails", best ? scientific(best->error) : shortfall(trials),
               best ? best->settings.text() : "",
               wins   ? "lsdae"
               : best ? "IDA"
                      : "neither"});
  }
}

Verdict time_to_tolerance(const Example& example, int rounds) {
  bool is_met = true;
  const auto solve = [&](const lsdae::Problem& problem) {
    is_met = solve_to(problem, 1e-9).summary().accuracy == lsdae::Accuracy::met && is_met;
  };
  const std::vector<double> seconds =
      alternate({[&] { return seconds_of([&] { solve(example.problem); }); },
                 [&] { return seconds_of([&] { solve(read_from_file(example)); }); }},
                rounds);
  return {"campbell_moore to 1e-9 with the diagnosis: from callbacks; from its file", "aim: 2 ms",
          duration(seconds[0]) + "; " + duration(seconds[1]), is_met && std::ranges::max(seconds) <= 2e-3};
}

}  // namespace

void run_ida(const Settings& settings, Results& results) {
  print_paragraph(
      "IDA's settings are its tolerance, the factor on it for each level of an unknown's index, S where the "
      "error\n"
      "test leaves out algebraic and higher-index unknowns, and J where each new step size renews the "
      "Jacobian.");
  print_header({"Problem", "Accuracy", "lsdae", "Its error", "IDA", "Its error", "IDA's settings", "Faster"});
  const std::vector<std::string> all{"index3",  "hessenberg2",    "campbell_moore", "chain7",
                                     "chain51", "reduced_chain7", "reduced_chain51"};
  for (const std::string& name : settings.problem ? std::vector{*settings.problem} : all) {
    const Example example = example_named(name);
    compare(example, settings);
    if (name == "campbell_moore") {
      results.verdicts.push_back(time_to_tolerance(example, settings.rounds(15)));
    }
  }
}

}  // namespace bench
