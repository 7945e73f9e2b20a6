#include <fmt/format.h>

#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>

#include "ida.hpp"
#include "outputs.hpp"
#include "sections.hpp"
#include "timing.hpp"
#include "tolerance.hpp"

namespace bench {
namespace {

constexpr double accuracy = 1e-6;

/// One way to get the values at the output times. It gives none if it fails.
struct Entrant {
  std::string settings;
  std::function<std::optional<std::vector<double>>()> run;
  double error = 0;
  double seconds = 0;
};

/// Adds the entrant of the loosest tolerance, in half decades, whose true error is small enough.
void add_first_accurate(const std::function<Entrant(double tolerance)>& entrant_for, const Outputs& outputs,
                        std::vector<Entrant>& accurate) {
  for (int half_decades = 4; half_decades <= 26; ++half_decades) {
    Entrant entrant = entrant_for(std::pow(10.0, -0.5 * half_decades));
    if (const auto values = entrant.run(); values && outputs.error(*values) <= accuracy) {
      entrant.error = outputs.error(*values);
      entrant.seconds = alternate({[&] { return seconds_of(entrant.run); }}, 3).front();
      accurate.push_back(entrant);
      return;
    }
  }
}

std::vector<Entrant> accurate_runs_of_ida(const NonlinearExample& example, const IdaStart& start,
                                          const Outputs& outputs) {
  std::vector<Entrant> accurate;
  for (const CompiledForm& form : example.forms) {
    for (IdaSettings settings : ida_variants(std::ranges::max(form.indices))) {
      const auto entrant_for = [&](double tolerance) {
        settings.tolerance = tolerance;
        return Entrant{form.name + ", " + settings.text(), [&form, &start, &outputs, settings] {
                         return integrate_with_ida(form, start, settings, outputs.times());
                       }};
      };
      add_first_accurate(entrant_for, outputs, accurate);
    }
  }
  return accurate;
}

std::vector<double> output_times(const NonlinearExample& example, const lsdae::Problem& problem) {
  std::vector<double> times = Outputs::even_times(problem.start, problem.end);
  for (int i = 0; i + 1 < Outputs::count && example.first_output > 0; ++i) {
    times[i] =
        example.first_output * std::pow(problem.end / example.first_output, i / (Outputs::count - 1.0));
  }
  return times;
}

Verdict compare(const NonlinearExample& example, int rounds) {
  const lsdae::Problem problem = lsdae::parse_problem(example.text);
  const lsdae::Solution reference = best_solution(MPI_COMM_SELF, problem, {.rtol = accuracy / 1e4});
  if (!is_met(reference)) {
    throw lsdae::Failure(
        fmt::format("the reference solution of {} did not meet its tolerance", example.name));
  }
  const std::vector<double> times = output_times(example, problem);
  const Outputs outputs(times, reference.values(times));
  const auto lsdae_at = [&](double rtol) {
    return Entrant{fmt::format("{:.0e}", rtol), [&, rtol] {
                     const lsdae::Solution x = best_solution(MPI_COMM_SELF, problem, {.rtol = rtol});
                     return is_met(x) ? std::optional(x.values(times)) : std::nullopt;
                   }};
  };
  std::vector<Entrant> ours;
  add_first_accurate(lsdae_at, outputs, ours);
  const IdaStart start{problem.start, reference(problem.start), reference.derivatives({&problem.start, 1}),
                       outputs.sizes()};
  const std::vector<Entrant> theirs = accurate_runs_of_ida(example, start, outputs);
  if (ours.empty() || theirs.empty()) {
    throw lsdae::Failure(fmt::format("{} never agrees with the reference solution of {}",
                                     ours.empty() ? "lsdae" : "IDA", example.name));
  }
  const Entrant& best = *std::ranges::min_element(theirs, {}, &Entrant::seconds);
  const Entrant promised = lsdae_at(accuracy);
  const auto timed = [](const Entrant& entrant) { return [&entrant] { return seconds_of(entrant.run); }; };
  const std::vector<double> seconds = alternate({timed(ours.front()), timed(best), timed(promised)}, rounds);
  const double ratio = seconds[0] / seconds[1];
  print_row({example.name, duration(seconds[0]), scientific(ours.front().error), ours.front().settings,
             duration(seconds[1]), scientific(best.error), best.settings, number(ratio),
             duration(seconds[2])});
  return {example.name + " to a true error of 1e-6: lsdae over IDA",
          fmt::format("at most {}", example.target), number(ratio), ratio <= example.target};
}

}  // namespace

void run_nonlinear(const Settings& settings, Results& results) {
  print_header({"Problem", "lsdae", "Its error", "Its rtol", "IDA", "Its error", "IDA's form and settings",
                "lsdae over IDA", "lsdae at rtol 1e-6"});
  for (const NonlinearExample& example : nonlinear_examples()) {
    results.verdicts.push_back(compare(example, settings.rounds(11)));
  }
}

}  // namespace bench
