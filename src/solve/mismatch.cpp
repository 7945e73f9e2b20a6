#include "solve/mismatch.hpp"

#include <algorithm>
#include <array>

#include "diagnosis/stochastic_real.hpp"
#include "problem/validate.hpp"
#include "solve/constants.hpp"
#include "solve/strategy.hpp"
#include "solve/well_posed.hpp"
#include "space/table.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

void add_term(Mismatch& sum, double factor, double value, int unknown, const ErrorEstimate& estimate) {
  if (factor != 0) {
    sum.value += factor * value;
    sum.terms += std::abs(factor) * estimate.sizes[unknown];
    sum.error += std::abs(factor) * estimate.error(unknown);
  }
}

/// The first constraint that the solution breaks. Without `trusts_estimate`, it takes the error to be zero.
const SwitchConstraint* first_broken(const std::vector<SwitchConstraint>& constraints, const Attempt& attempt,
                                     double rtol, bool trusts_estimate) {
  const Mesh& mesh = attempt.solution->space->mesh;
  for (const SwitchConstraint& constraint : constraints) {
    const auto& [time, unknowns, cause, equation, order] = constraint.jump;
    if (time <= mesh.start() || time > mesh.end()) {
      continue;
    }
    // The limit from the left, since a march may jump at the switch.
    const double before = std::nextafter(time, mesh.start());
    const std::vector<double> values = evaluate(*attempt.solution, unknowns, std::array{before}, false);
    const std::vector<double> slopes = evaluate(*attempt.solution, unknowns, std::array{before}, true);
    Mismatch mismatch{.wanted = constraint.value};
    double drift = 0;
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      add_term(mismatch, constraint.factors[i], values[i], unknowns[i], attempt.estimate);
      drift += std::abs(constraint.factors[i] * slopes[i]) * (time - before);
    }
    mismatch.error = (trusts_estimate ? mismatch.error : 0) + constraint.uncertainty + drift;
    if (mismatch.is_certain(rtol)) {
      return &constraint;
    }
  }
  return nullptr;
}

/// The initial-value problem up to a switch, which is well-posed if the solution passes those before it.
PreparedProblem up_to(const PreparedProblem& prepared, const Analysis& analysis, double time) {
  Problem shorter = prepared.problem;
  shorter.end = time;
  std::erase_if(shorter.breakpoints, [&](double t) { return t >= time; });
  PreparedProblem result(prepared.comm, std::move(shorter), auxiliary_options(prepared.options),
                         prepared.scaling, prepared.index);
  std::ranges::copy_if(prepared.irregular_times, std::back_inserter(result.irregular_times),
                       [&](double t) { return t < time; });
  result.solvability_conditions = prepared.solvability_conditions -
                                  static_cast<int>(std::ranges::count_if(
                                      analysis.switch_constraints, [&](const SwitchConstraint& constraint) {
                                        return constraint.jump.time >= time;
                                      }));
  return result;
}

}  // namespace

double Mismatch::relative() const { return quotient(std::abs(value - wanted), terms + std::abs(wanted)); }

bool Mismatch::is_certain(double rtol) const {
  return std::abs(value - wanted) >
         solving::refusal_margin * error + std::max(rtol, solving::auxiliary_rtol) * terms;
}

std::vector<Mismatch> condition_mismatches(const Problem& problem, const std::vector<int>& conditions,
                                           const Attempt& attempt) {
  const int m = problem.unknowns;
  const std::vector<double> ends =
      evaluate(*attempt.solution, index_range(0, m), std::array{problem.start, problem.end}, false);
  std::vector<Mismatch> mismatches;
  for (const int position : conditions) {
    const Condition& condition = problem.conditions[position];
    Mismatch& mismatch = mismatches.emplace_back(Mismatch{.wanted = condition.value});
    for (const auto& [factors, first] : {std::pair{&condition.at_start, 0}, {&condition.at_end, m}}) {
      for (int u = 0; u < std::ssize(*factors); ++u) {
        add_term(mismatch, (*factors)[u], ends[first + u], u, attempt.estimate);
      }
    }
  }
  return mismatches;
}

std::vector<DecidedCondition> certain_conflicts(const Problem& problem, const std::vector<int>& conditions,
                                                const Attempt& attempt, double rtol) {
  const std::vector<Mismatch> mismatches = condition_mismatches(problem, conditions, attempt);
  std::vector<DecidedCondition> conflicts;
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    if (mismatches[i].is_certain(rtol)) {
      conflicts.push_back({conditions[i], {}, mismatches[i].value});
    }
  }
  return conflicts;
}

std::optional<Jump> find_jump(const PreparedProblem& prepared, const Analysis& analysis,
                              const Attempt& attempt, Budget& budget) {
  const std::vector<SwitchConstraint>& constraints = analysis.switch_constraints;
  if (constraints.empty() || !attempt.solution) {
    return std::nullopt;
  }
  const double rtol = prepared.tolerance.rtol;
  if (const SwitchConstraint* broken = first_broken(constraints, attempt, rtol, true)) {
    return broken->jump;
  }
  if (is_met(prepared, attempt)) {
    return std::nullopt;
  }
  // A global fit hides a jump in its residual, and then finds no interval beside the switch short enough.
  for (const SwitchConstraint& constraint : constraints) {
    const double time = constraint.jump.time;
    if (attempt.stuck_at && attempt.end != Attempt::End::cap &&
        std::abs(*attempt.stuck_at - time) <= std::max(solving::stuck_within * rounding_unit * std::abs(time),
                                                       solving::stuck_share * prepared.length())) {
      return constraint.jump;
    }
  }
  // A jump spoils the estimate of the whole solution. That of the part before it is sound.
  if (has_condition_at(prepared.problem, prepared.problem.end)) {
    return std::nullopt;
  }
  const SwitchConstraint* suspect = first_broken(constraints, attempt, rtol, false);
  const PreparedProblem before =
      up_to(prepared, analysis, (suspect != nullptr ? *suspect : constraints.front()).jump.time);
  const Attempt part = run_strategy(before, analysis, budget);
  const SwitchConstraint* broken = part.solution ? first_broken(constraints, part, rtol, true) : nullptr;
  return broken != nullptr ? std::optional(broken->jump) : std::nullopt;
}

bool is_whole(const Problem& problem, const Attempt& attempt) {
  return attempt.solution && attempt.solution->space->mesh.start() == problem.start &&
         attempt.solution->space->mesh.end() == problem.end;
}

bool is_met(const PreparedProblem& prepared, const Attempt& attempt) {
  return is_whole(prepared.problem, attempt) && judge(attempt.estimate, prepared.tolerance).is_met();
}

}  // namespace lsdae::detail
