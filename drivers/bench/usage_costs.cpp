#include <lsdae/solve.hpp>
#include <lsdae/system.hpp>

#include "sections.hpp"
#include "timing.hpp"

namespace bench {
namespace {

struct TwoSolves {
  double assembly;
  double first;
  double second;
  /// Of the second solution, from the first one doubled.
  double deviation;
};

/// The second solve has q and d doubled, so that its solution is known.
TwoSolves solve_twice(const Example& example, const Case& mesh) {
  const auto doubled = [&](std::span<const double> times, std::span<double> values) {
    example.forcing.evaluate(times, values);
    std::ranges::transform(values, values.begin(), [](double value) { return 2 * value; });
  };
  std::vector<double> values;
  values.reserve(example.problem.conditions.size());
  for (const lsdae::Condition& condition : example.problem.conditions) {
    values.push_back(2 * condition.value);
  }
  const double start = now();
  lsdae::System system(MPI_COMM_SELF, example.problem, mesh.options());
  const double assembled = now();
  const lsdae::Solution first = system.solve();
  const double solved = now();
  system.set_forcing({example.forcing.positions, doubled});
  system.set_condition_values(values);
  const lsdae::Solution second = system.solve();
  const double end = now();
  return {assembled - start, solved - assembled, end - solved,
          std::abs(second.norm(lsdae::Norm::h1) / (2 * first.norm(lsdae::Norm::h1)) - 1)};
}

}  // namespace

void run_resolve(const Settings& settings, Results& results) {
  print_paragraph(
      "Times are per interval. The first solve includes the assembly, and the second that of its new q.");
  print_header(
      {"Problem", "N", "n", "First solve", "Of that, assembly", "Second solve", "Second over first"});
  double worst = 0;
  for (const Case& mesh : settings.cases(headline_cases)) {
    const Example example = example_named(mesh.problem);
    if (!(solve_twice(example, mesh).deviation < 1e-6)) {
      throw lsdae::Failure("doubling q and d did not double the solution of " + mesh.problem);
    }
    std::vector<double> assembly;
    std::vector<double> first;
    std::vector<double> second;
    for (int round = 0; round < settings.rounds(11); ++round) {
      const TwoSolves run = solve_twice(example, mesh);
      assembly.push_back(run.assembly);
      first.push_back(run.assembly + run.first);
      second.push_back(run.second);
    }
    const double ratio = median(second) / median(first);
    worst = std::max(worst, ratio);
    print_row(cells_of(mesh, {per_interval(median(first), mesh), per_interval(median(assembly), mesh),
                              per_interval(median(second), mesh), number(ratio)}));
  }
  results.verdicts.push_back(
      {"A second solve over the first, the largest", "under 0.5", number(worst), worst < 0.5});
}

void run_file(const Settings& settings, Results& results) {
  print_paragraph("Times are per interval, end to end. Those of the file include parsing it.");
  print_header({"Problem", "N", "n", "Callbacks", "File", "File over callbacks"});
  std::vector<Case> cases = headline_cases;
  cases.insert(cases.end(), {{"hessenberg2", 5, 2000}, {"chain51", 5, 200}});
  double worst = 0;
  for (const Case& mesh : settings.cases(cases)) {
    const Example example = example_named(mesh.problem);
    const auto solve = [&](const lsdae::Problem& problem) {
      return lsdae::solve(MPI_COMM_SELF, problem, mesh.options());
    };
    const auto norm = [&](const lsdae::Problem& problem) { return solve(problem).norm(lsdae::Norm::l2); };
    if (!(std::abs(norm(read_from_file(example)) / norm(example.problem) - 1) < 1e-4)) {
      throw lsdae::Failure("the file and the callbacks give different solutions of " + mesh.problem);
    }
    const std::vector<double> seconds =
        alternate({[&] { return seconds_of([&] { solve(example.problem); }); },
                   [&] { return seconds_of([&] { solve(read_from_file(example)); }); }},
                  settings.rounds(11));
    worst = std::max(worst, seconds[1] / seconds[0]);
    print_row(cells_of(mesh, {per_interval(seconds[0], mesh), per_interval(seconds[1], mesh),
                              number(seconds[1] / seconds[0])}));
  }
  results.verdicts.push_back(
      {"A file over callbacks, the largest", "at most 1.3", number(worst), worst <= 1.3});
}

}  // namespace bench
