#include "solve/nonlinear.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <lsdae/error.hpp>

#include "diagnosis/wording.hpp"
#include "fit/global_fit.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"
#include "solve/constants.hpp"
#include "solve/guess.hpp"
#include "solve/mismatch.hpp"
#include "solve/nonlinear_start.hpp"
#include "solve/strategy.hpp"
#include "solve/well_posed.hpp"
#include "space/solution_curve.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

/// Values that disagree near a guess mean nothing. Too few equations or conditions, and a forcing that jumps,
/// are faults along every curve.
void keep_generic_faults(const Problem& linear, Analysis& analysis) {
  Findings& findings = analysis.findings;
  if (findings.jump && findings.jump->cause != Jump::Cause::forcing) {
    findings.jump.reset();
    analysis.essential_conditions = index_range(0, condition_count(linear));
  }
  findings.conflicts.clear();
  findings.left_out.clear();
  findings.redundant.clear();
  findings.changes.clear();
  analysis.diagnosis = describe(linear, findings);
  // The solution need not pass where the guess is singular.
  analysis.has_singular_point = std::ranges::any_of(
      analysis.irregular_times, [&](double t) { return t == linear.start || t == linear.end; });
}

/// None if the linearization is not finite.
std::optional<Start> start_from(const Comm& comm, const Problem& problem, std::shared_ptr<const Curve> guess,
                                std::string& fault) {
  Start start{.guess = std::move(guess)};
  try {
    comm.together([&] {
      start.linear = linearized(problem, perturbed(problem, start.guess));
      validate(start.linear);
      start.scaling = fit_scaling(start.linear);
      start.analysis = analyse(start.linear, start.scaling);
      keep_generic_faults(start.linear, start.analysis);
    });
  } catch (const InvalidInput& error) {
    fault = fmt::format("the equations cannot be evaluated at the guess: {}", error.what());
    return std::nullopt;
  }
  return start;
}

PreparedProblem prepare(const Comm& comm, const Problem& problem, const Options& options, const Start& start,
                        const std::vector<int>& conditions) {
  PreparedProblem prepared(comm, with_conditions(start.linear, conditions), options, start.scaling,
                           start.analysis.findings.index);
  describe_solvability(start.analysis, prepared);
  prepared.problem = with_conditions(problem, conditions);
  prepared.guess = start.guess;
  return prepared;
}

std::string misfit_text(const Start& start, const Problem& problem, const std::vector<int>& conditions,
                        const Attempt& attempt) {
  std::string text = attempt.end == Attempt::End::cap
                         ? "the nonlinear iteration found no solution within the cap on its work"
                         : "the nonlinear iteration found no solution";
  if (const std::optional<Misfit>& misfit = attempt.misfit) {
    const int condition = misfit->row - problem.unknowns;
    text += fmt::format(": {} {}",
                        condition < 0 ? fmt::format("{}, at t = {},", describe_equation(problem, misfit->row),
                                                    time_text(problem, misfit->time))
                                      : condition_text(start.linear, conditions[condition]),
                        std::isfinite(misfit->size)
                            ? fmt::format("fits worst, and is off by {:.1e} of its terms", misfit->size)
                            : "is not finite");
  }
  return text;
}

/// The diagnosis along the solution. The solve has shown more than it can, so it objects to nothing.
Diagnosis diagnose_along(const Comm& comm, const Problem& linear, const Start& start,
                         const std::vector<int>& surplus) {
  Findings findings = start.analysis.findings;
  comm.together([&] {
    try {
      const Findings along = analyse(linear, fit_scaling(linear)).findings;
      if (!along.irregularity) {
        findings = {.index = along.index,
                    .free_parameters = along.free_parameters,
                    .changes = along.changes,
                    .shortage = findings.shortage};
      }
    } catch (const InvalidInput&) {
      // The solution touches the edge of a function's domain. The structure near the guess stands in.
      findings.changes.clear();
    }
  });
  findings.redundant = surplus;
  Diagnosis diagnosis = describe(linear, findings);
  std::ranges::move(file_warnings(linear), std::back_inserter(diagnosis.warnings));
  return diagnosis;
}

/// The surplus conditions that the solution certainly breaks. Those at an end that it does not reach are not
/// tried.
std::vector<DecidedCondition> broken_conditions(Problem linear, std::vector<int> surplus,
                                                const Attempt& attempt, double rtol) {
  const Mesh& mesh = attempt.solution->space->mesh;
  const std::vector<EndsUsed> ends = ends_used(linear);
  std::erase_if(surplus, [&](int i) {
    return (ends[i].start && mesh.start() > linear.start) || (ends[i].end && mesh.end() < linear.end);
  });
  linear.start = mesh.start();
  linear.end = mesh.end();
  return certain_conflicts(linear, surplus, attempt, rtol);
}

/// Sets `fault` if it finds no solution.
std::optional<Outcome> attempt_from(const Comm& comm, const Problem& problem, const Options& options,
                                    const Start& start, Budget& budget, std::string& fault) {
  const std::vector<int> all = index_range(0, condition_count(problem));
  const bool objects = !start.analysis.diagnosis.objection.empty();
  const std::vector<int> imposed = objects ? all : start.analysis.essential_conditions;
  Outcome outcome{prepare(comm, problem, options, start, imposed), {}, start.analysis.diagnosis};
  if (objects && options.check) {
    return outcome;
  }
  Attempt& attempt = outcome.attempt = run_strategy(outcome.prepared, start.analysis, budget, start.window);
  if (!attempt.solution) {
    fault = misfit_text(start, problem, imposed, attempt);
    return std::nullopt;
  }
  std::vector<int>& surplus = outcome.surplus_conditions;
  std::ranges::set_difference(all, imposed, std::back_inserter(surplus));
  Problem linear = linearized_along(problem, *attempt.solution);
  std::vector<DecidedCondition> conflicts =
      broken_conditions(linear, surplus, attempt, outcome.prepared.tolerance.rtol);
  if (!conflicts.empty() && is_two_point(linear)) {
    // The surplus conditions may choose another of several solutions.
    const PreparedProblem together = prepare(comm, problem, options, start, all);
    if (Attempt other = fit_globally(together, budget); is_met(together, other)) {
      attempt = std::move(other);
      linear = linearized_along(problem, *attempt.solution);
      conflicts.clear();
    }
  }
  outcome.prepared.problem = linear;
  if (!conflicts.empty()) {
    outcome.diagnosis->objection =
        conflict_objection(linear, start.analysis.findings.free_parameters, imposed, conflicts);
  } else if (!options.check) {
    outcome.diagnosis.reset();
  } else {
    const Mesh& mesh = attempt.solution->space->mesh;
    linear.start = mesh.start();
    linear.end = mesh.end();
    outcome.diagnosis = diagnose_along(comm, linear, start, surplus);
  }
  return outcome;
}

}  // namespace

Problem linearized_along(const Problem& problem, const SolutionData& solution) {
  const auto curve = std::make_shared<const SolutionCurve>(solution);
  Problem linear;
  solution.space->comm().together([&] { linear = linearized(problem, curve); });
  return linear;
}

Outcome solve_nonlinear(const Comm& comm, const Problem& problem, const Options& options,
                        std::shared_ptr<const Curve> guess, Budget& budget) {
  comm.together([&] { validate(problem); });
  std::string first_fault;
  if (std::optional<Start> start =
          may_march(problem, options) ? start_of_march(comm, problem, options, guess) : std::nullopt) {
    start->guess = guess ? guess : first_guess(comm, problem, 1);
    if (std::optional<Outcome> outcome = attempt_from(comm, problem, options, *start, budget, first_fault)) {
      return std::move(*outcome);
    }
  }
  std::vector<std::shared_ptr<const Curve>> guesses{std::move(guess)};
  if (!guesses.front()) {
    // Zero is the natural guess for an unknown of which nothing is known, but it is often a singular one.
    guesses = {first_guess(comm, problem, 0), first_guess(comm, problem, 1)};
    std::vector<double> with_zeros(problem.unknowns);
    std::vector<double> with_ones(problem.unknowns);
    comm.together([&] {
      guesses.front()->taylor(problem.start, 0, with_zeros);
      guesses.back()->taylor(problem.start, 0, with_ones);
    });
    guesses.resize(with_zeros == with_ones ? 1 : 2);
  }
  for (const std::shared_ptr<const Curve>& curve : guesses) {
    std::string fault;
    if (const std::optional<Start> start = start_from(comm, problem, curve, fault)) {
      if (std::optional<Outcome> outcome = attempt_from(comm, problem, options, *start, budget, fault)) {
        return std::move(*outcome);
      }
    }
    first_fault = first_fault.empty() ? fault : first_fault;
  }
  throw Failure(first_fault +
                "; there may be none, or it takes a better guess, under [guess], or -continue from an easier "
                "value of a parameter");
}

Diagnosis check_nonlinear(const Comm& comm, const Problem& problem, const Options& options) {
  Options own = auxiliary_options(options);
  own.rtol = solving::linearization_rtol;
  Budget budget(comm, own);
  try {
    return *solve_nonlinear(comm, problem, own, nullptr, budget).diagnosis;
  } catch (const Failure& failure) {
    std::string fault;
    const std::optional<Start> start = start_from(comm, problem, first_guess(comm, problem, 1), fault);
    if (!start) {
      throw;
    }
    Diagnosis diagnosis = start->analysis.diagnosis;
    diagnosis.warnings.push_back(
        fmt::format("this is the structure near the guess, since {}", failure.what()));
    return diagnosis;
  }
}

}  // namespace lsdae::detail
