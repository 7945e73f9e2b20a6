#include "solve/well_posed.hpp"

#include <algorithm>

#include "diagnosis/wording.hpp"
#include "fit/global_fit.hpp"
#include "problem/validate.hpp"
#include "solve/constants.hpp"
#include "solve/mismatch.hpp"
#include "solve/strategy.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

std::vector<int> without(std::vector<int> all, const std::vector<int>& some) {
  std::erase_if(all, [&](int item) { return std::ranges::count(some, item) > 0; });
  return all;
}

/// The `count` conditions that a least-squares fit to all of them meets worst. To leave those out gives the
/// best conditioned problem, since the residual is a solution of the adjoint problem.
std::vector<int> worst_met(const Problem& problem, const std::vector<int>& conditions, const Attempt& attempt,
                           std::size_t count) {
  const std::vector<Mismatch> mismatches = condition_mismatches(problem, conditions, attempt);
  std::vector<int> order = index_range(0, static_cast<int>(conditions.size()));
  std::ranges::sort(order, std::greater(), [&](int i) { return std::pair(mismatches[i].relative(), i); });
  order.resize(count);
  std::ranges::transform(order, order.begin(), [&](int i) { return conditions[i]; });
  return order;
}

}  // namespace

void describe_solvability(const Analysis& analysis, PreparedProblem& prepared) {
  const int free = analysis.findings.free_parameters;
  const int surplus =
      static_cast<int>(prepared.problem.conditions.size()) + analysis.unbounded_solutions - free;
  prepared.has_free_parameters = free > 0 || analysis.structure_changes;
  prepared.solvability_conditions =
      std::max(surplus, 0) + static_cast<int>(analysis.switch_constraints.size());
  prepared.irregular_times = analysis.irregular_times;
}

Options auxiliary_options(const Options& options) {
  return {.rtol = solving::auxiliary_rtol,
          .kernel = options.kernel,
          .prefix = options.prefix + "check_",
          .read_database = false,
          .progress = options.progress};
}

DiagnosedProblem::DiagnosedProblem(const Comm& comm, const Problem& problem, const Options& options)
    : comm_(comm), problem_(problem), options_(options) {
  comm.together([&] {
    validate(problem);
    if (options.check) {
      scaling_ = fit_scaling(problem);
      analysis_ = analyse(problem, *scaling_);
    }
  });
}

std::optional<Diagnosis> DiagnosedProblem::diagnosis() const {
  return analysis_ ? std::optional(analysis_->diagnosis) : std::nullopt;
}

std::vector<int> DiagnosedProblem::essential_conditions() const {
  return analysis_ ? analysis_->essential_conditions
                   : index_range(0, static_cast<int>(problem_.conditions.size()));
}

std::vector<int> DiagnosedProblem::independent_conditions() const {
  std::vector<int> all;
  std::ranges::merge(analysis_->essential_conditions, analysis_->cross_checked_conditions,
                     std::back_inserter(all));
  return all;
}

PreparedProblem DiagnosedProblem::prepare(const std::vector<int>& conditions, Options options) const {
  Problem reduced = problem_;
  reduced.conditions.clear();
  for (const int condition : conditions) {
    reduced.conditions.push_back(problem_.conditions[condition]);
  }
  Scaling scaling;
  comm_.together([&] { scaling = scaling_ ? *scaling_ : fit_scaling(problem_); });
  PreparedProblem prepared(comm_, std::move(reduced), std::move(options), std::move(scaling),
                           analysis_ ? analysis_->findings.index : solving::assumed_index);
  if (analysis_) {
    describe_solvability(*analysis_, prepared);
  }
  return prepared;
}

Attempt DiagnosedProblem::solve_with(const Options& options, Budget& budget) {
  const PreparedProblem essential = prepare(essential_conditions(), options);
  Attempt attempt = run_strategy(essential, analysis_, budget);
  if (!analysis_) {
    return attempt;
  }
  if (const std::optional<Jump> jump = find_jump(essential, *analysis_, attempt, budget)) {
    analysis_->diagnosis.objection = jump_objection(problem_, *jump);
    return attempt;
  }
  cross_check(analysis_->essential_conditions, attempt, essential.tolerance.rtol);
  if (is_refused() || is_met(essential, attempt)) {
    return attempt;
  }
  if (std::optional<Attempt> other = solve_with_other_conditions(options, budget)) {
    return std::move(*other);
  }
  // With all conditions at one end, the diagnosis has shown that they fix the solution.
  if (attempt.end == Attempt::End::singular && is_two_point(essential.problem)) {
    analysis_->diagnosis.objection = singularity_objection(problem_, analysis_->essential_conditions);
  }
  return attempt;
}

std::optional<Attempt> DiagnosedProblem::solve_with_other_conditions(const Options& options, Budget& budget) {
  std::vector<int> chosen = without(analysis_->essential_conditions, analysis_->bounding_conditions);
  if (const std::size_t surplus = analysis_->cross_checked_conditions.size();
      surplus > 0 && analysis_->bounding_conditions.empty()) {
    // Conditions at the other end may hold a mode that the essential ones hold too weakly.
    budget.monitor("with all conditions together:");
    const std::vector<int> all = independent_conditions();
    const PreparedProblem overdetermined = prepare(all, options);
    Attempt together = fit_globally(overdetermined, budget);
    if (is_met(overdetermined, together)) {
      return together;
    }
    chosen = together.solution ? without(all, worst_met(problem_, all, together, surplus)) : chosen;
  }
  if (chosen == analysis_->essential_conditions) {
    return std::nullopt;
  }
  budget.monitor("with other conditions:");
  const PreparedProblem prepared = prepare(chosen, options);
  Attempt attempt = fit_globally(prepared, budget);
  cross_check(chosen, attempt, prepared.tolerance.rtol);
  return is_refused() || is_met(prepared, attempt) ? std::optional(std::move(attempt)) : std::nullopt;
}

void DiagnosedProblem::cross_check(const std::vector<int>& imposed, const Attempt& attempt, double rtol) {
  const std::vector<int> others = without(independent_conditions(), imposed);
  if (others.empty() || !is_whole(problem_, attempt)) {
    return;
  }
  const std::vector<DecidedCondition> conflicts = certain_conflicts(problem_, others, attempt, rtol);
  if (!conflicts.empty()) {
    analysis_->diagnosis.objection =
        conflict_objection(problem_, analysis_->findings.free_parameters, imposed, conflicts);
  }
}

void DiagnosedProblem::complete() {
  if (!analysis_ || is_refused()) {
    return;
  }
  const Options own = auxiliary_options(options_);
  Budget budget(comm_, own);
  if (!analysis_->cross_checked_conditions.empty() || !analysis_->bounding_conditions.empty() ||
      !analysis_->switch_constraints.empty()) {
    solve_with(own, budget);
  } else if (is_two_point(problem_) &&
             leaves_mode_free(prepare(analysis_->essential_conditions, own), budget)) {
    analysis_->diagnosis.objection = singularity_objection(problem_, analysis_->essential_conditions);
  }
}

}  // namespace lsdae::detail
