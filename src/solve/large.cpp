#include "solve/large.hpp"

#include <fmt/core.h>

#include <lsdae/solve.hpp>

#include "parallel/database.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"
#include "solve/strategy.hpp"
#include "stages/constants.hpp"
#include "stages/sparse_dae.hpp"
#include "stages/stage_march.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

enum class Path { dense, stages_first, stages };

/// Why stage solves cannot take the problem, or nothing.
std::string obstacle_to_stages(const Problem& problem, const Options& options) {
  const std::string prefix = petsc_prefix(options);
  if (const std::string option = option_of_global_fit(options); !option.empty()) {
    return option + " belongs to the global fit";
  }
  for (const auto& [is_given, text] : {
           std::pair{options.stage_solves == false, "stage_solves is false"},
           {options.strategy == Strategy::global, "strategy is global"},
           {options.precision == Precision::extended, "precision is extended, and they work in double"},
       }) {
    if (is_given) {
      return fmt::format("-{}{}", prefix, text);
    }
  }
  if (options.degree &&
      (*options.degree < stages::lowest_degree || *options.degree > stages::highest_degree)) {
    return fmt::format("-{}degree is not from {} to {}", prefix, stages::lowest_degree,
                       stages::highest_degree);
  }
  if (!problem.host_dae && !initial_values_of(problem)) {
    return "the conditions are not one value at the start for each differentiated unknown";
  }
  return {};
}

Path path_of(const Problem& problem, const Options& options) {
  validate_at_any_size(problem);
  const bool is_wanted = options.stage_solves == true || problem.host_dae;
  const bool is_too_large = problem.unknowns > limits::unknowns;
  if (!is_wanted && problem.unknowns < stages::fewest_unknowns) {
    return Path::dense;
  }
  const std::string obstacle = obstacle_to_stages(problem, options);
  if (obstacle.empty()) {
    return is_wanted || is_too_large || !problem.initial_values.empty() ? Path::stages : Path::stages_first;
  }
  if (is_wanted) {
    throw InvalidInput("stage solves cannot take the problem, since " + obstacle);
  }
  if (is_too_large) {
    throw InvalidInput(fmt::format("stage solves cannot take the problem, since {}; {}", obstacle,
                                   dense_cost_text(problem)));
  }
  return Path::dense;
}

Path agreed_path(const Comm& comm, const Problem& problem, const Options& options) {
  Path path = Path::dense;
  comm.together([&] { path = path_of(problem, options); });
  return path;
}

}  // namespace

std::optional<SolutionData> solve_if_large(const Comm& comm, const Problem& problem, const Options& options,
                                           std::string& failure) {
  const Path path = agreed_path(comm, problem, options);
  if (path == Path::dense) {
    return std::nullopt;
  }
  Diagnosis diagnosis{.warnings = file_warnings(problem)};
  // At this size the full diagnosis is within reach, and reports have its index.
  if (path == Path::stages_first && options.check && !problem.residual) {
    const std::size_t file_warning_count = diagnosis.warnings.size();
    comm.together([&] { diagnosis = diagnose(problem); });
    if (!diagnosis.objection.empty() || diagnosis.warnings.size() > file_warning_count) {
      return std::nullopt;
    }
  }
  Budget budget(comm, options);
  StageOutcome outcome =
      solve_by_stages(comm, problem, options, budget, path == Path::stages_first || problem.exact);
  if (path == Path::stages_first && !(outcome.solution && outcome.shortfall.empty())) {
    return std::nullopt;
  }
  if (!outcome.objection.empty()) {
    diagnosis.objection = outcome.objection;
    throw Refusal(diagnosis);
  }
  if (!outcome.solution) {
    throw Failure(outcome.shortfall);
  }
  failure = outcome.shortfall;
  outcome.solution->summary.diagnosis = std::move(diagnosis);
  return std::move(outcome.solution);
}

std::optional<Diagnosis> check_if_large(const Comm& comm, const Problem& problem, const Options& options) {
  if (agreed_path(comm, problem, options) != Path::stages) {
    return std::nullopt;
  }
  try {
    std::string failure;
    Diagnosis diagnosis = *solve_if_large(comm, problem, options, failure)->summary.diagnosis;
    if (!failure.empty()) {
      diagnosis.warnings.push_back("the check is a solve at this size, and " + failure);
    }
    return diagnosis;
  } catch (const Refusal& refusal) {
    return refusal.diagnosis();
  }
}

}  // namespace lsdae::detail
