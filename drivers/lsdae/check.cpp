#include <lsdae/solve.hpp>

#include "commands.hpp"
#include "text.hpp"

namespace program {
namespace {

void print_conditions(Run& run, const lsdae::Problem& problem, const lsdae::Diagnosis& diagnosis) {
  const std::int64_t given = std::ssize(problem.conditions);
  if (!problem.initial_values.empty()) {
    run.print("the initial values fix the solution");
    return;
  }
  if (given == 0) {
    run.print("no condition is needed: the equations alone fix the solution");
    return;
  }
  run.print("the {} the solution", given == 1 ? "condition fixes" : fmt::format("{} conditions fix", given));
  for (const int position : diagnosis.redundant_conditions) {
    const std::string& text = problem.conditions.at(position).text;
    run.print("  not needed, but in agreement: {}",
              text.empty() ? fmt::format("condition {}", position + 1) : text);
  }
}

}  // namespace

void check(Run& run) {
  run.claim_outputs({});
  const lsdae::Options options = run.read_options();
  const lsdae::Problem problem = run.read_problem();
  const lsdae::Diagnosis diagnosis = lsdae::check(MPI_COMM_WORLD, problem, options);
  run.note(diagnosis);
  run.print("{}", headline(problem, diagnosis));
  if (!diagnosis.objection.empty()) {
    throw lsdae::Refusal(diagnosis);
  }
  print_conditions(run, problem, diagnosis);
}

}  // namespace program
