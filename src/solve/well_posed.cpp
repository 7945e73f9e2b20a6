#include "solve/well_posed.hpp"

#include <fmt/core.h>

#include <numeric>

#include "diagnosis/wording.hpp"
#include "fit/global_fit.hpp"
#include "problem/validate.hpp"
#include "solve/strategy.hpp"
#include "support/index_range.hpp"

namespace lsdae::detail {
namespace {

/// Without a diagnosis, refinement is as careful as this index needs.
constexpr int assumed_index = 3;

/// The left side of a condition, and how far the solution's error may move it.
struct ConditionValue {
  double value = 0;
  double uncertainty = 0;
};

ConditionValue evaluate_condition(const Condition& condition, const ErrorEstimate& estimate, double rtol,
                                  std::span<const double> at_both_ends) {
  ConditionValue result;
  const std::size_t m = estimate.sizes.size();
  for (const auto& [factors, values] :
       {std::pair{&condition.at_start, at_both_ends.first(m)}, {&condition.at_end, at_both_ends.last(m)}}) {
    for (std::size_t u = 0; u < factors->size(); ++u) {
      result.value += (*factors)[u] * values[u];
      result.uncertainty +=
          std::abs((*factors)[u]) * (estimate.error(static_cast<int>(u)) + rtol * estimate.sizes[u]);
    }
  }
  return result;
}

std::string conditions_text(const Problem& problem, const std::vector<int>& conditions) {
  std::vector<std::string> texts;
  texts.reserve(conditions.size());
  for (const int condition : conditions) {
    texts.push_back(condition_text(problem, condition));
  }
  return listed(texts);
}

}  // namespace

Examined::Examined(const Comm& comm, const Problem& problem, const Options& options)
    : comm_(comm), problem_(problem), options_(options) {
  comm.together([&] {
    validate(problem);
    if (options.check) {
      scaling_ = fit_scaling(problem);
      analysis_ = analyse(problem, *scaling_);
    }
  });
}

std::optional<Diagnosis> Examined::diagnosis() const {
  return analysis_ ? std::optional(analysis_->diagnosis) : std::nullopt;
}

PreparedProblem Examined::prepared_with(const std::vector<int>& conditions, Options options) const {
  Problem reduced = problem_;
  reduced.conditions.clear();
  for (const int condition : conditions) {
    reduced.conditions.push_back(problem_.conditions[condition]);
  }
  Scaling scaling;
  comm_.together([&] { scaling = scaling_ ? *scaling_ : fit_scaling(problem_); });
  const int index = analysis_ ? analysis_->diagnosis.index.value_or(assumed_index) : assumed_index;
  return {comm_, std::move(reduced), std::move(options), std::move(scaling), index};
}

PreparedProblem Examined::prepared() const {
  return prepared_with(analysis_ ? analysis_->essential_conditions
                                 : index_range(0, static_cast<int>(problem_.conditions.size())),
                       options_);
}

Attempt Examined::solve(Budget& budget) { return solve_with(options_, budget); }

Attempt Examined::solve_with(const Options& options, Budget& budget) {
  PreparedProblem essential =
      prepared_with(analysis_ ? analysis_->essential_conditions
                              : index_range(0, static_cast<int>(problem_.conditions.size())),
                    options);
  essential.has_exact_conditions = !analysis_ || !analysis_->structure_changes;
  Attempt attempt = run_strategy(essential, analysis_, budget);
  if (!analysis_) {
    return attempt;
  }
  const auto is_met = [&](const Attempt& tried) {
    return judge(tried.estimate, essential.tolerance).is_met();
  };
  const std::vector<int>& surplus = analysis_->cross_checked_conditions;
  if (!surplus.empty() && attempt.solution && attempt.estimate.modes_resolved &&
      attempt.solution->space->mesh.start() == problem_.start &&
      attempt.solution->space->mesh.end() == problem_.end) {
    compare_surplus_conditions(attempt, essential.tolerance.rtol);
  }
  if (!surplus.empty() && !is_refused() && !is_met(attempt)) {
    // Conditions at the other end may hold a mode that the essential ones hold too weakly.
    std::vector<int> all = analysis_->essential_conditions;
    all.insert(all.end(), surplus.begin(), surplus.end());
    PreparedProblem overdetermined = prepared_with(all, options);
    overdetermined.has_exact_conditions = false;
    Attempt together = fit_globally(overdetermined, budget);
    if (is_met(together)) {
      return together;
    }
  }
  if (attempt.end == Attempt::End::singular) {
    object_to_singularity();
  }
  return attempt;
}

void Examined::complete() {
  if (!analysis_ || is_refused()) {
    return;
  }
  // The user's choices are for their solve, and a monitor for their rounds.
  const Options own{.rtol = 1e-9,
                    .kernel = options_.kernel,
                    .prefix = options_.prefix + "check_",
                    .read_database = false,
                    .progress = options_.progress};
  Budget budget(comm_, own);
  if (!analysis_->cross_checked_conditions.empty()) {
    solve_with(own, budget);
  } else if (!analysis_->structure_changes && is_two_point(problem_) &&
             leaves_mode_free(prepared_with(analysis_->essential_conditions, own), budget)) {
    object_to_singularity();
  }
}

void Examined::compare_surplus_conditions(const Attempt& attempt, double rtol) {
  const std::vector<double> ends = evaluate(*attempt.solution, index_range(0, problem_.unknowns),
                                            std::array{problem_.start, problem_.end}, false);
  std::vector<std::string> conflicts;
  for (const int position : analysis_->cross_checked_conditions) {
    const Condition& condition = problem_.conditions[position];
    const auto [value, uncertainty] =
        evaluate_condition(condition, attempt.estimate, std::max(rtol, 1e-9), ends);
    if (std::abs(value - condition.value) > uncertainty) {
      conflicts.push_back(fmt::format("{}, where they demand the value {:.10g} in place of {:.10g}",
                                      condition_text(problem_, position), value, condition.value));
    }
  }
  if (!conflicts.empty()) {
    analysis_->diagnosis.objection = fmt::format(
        "the conditions conflict: the DAE needs {}, and with {} the equations contradict {}; correct or "
        "remove it",
        counted(*analysis_->diagnosis.free_parameters, "condition"),
        conditions_text(problem_, analysis_->essential_conditions), listed(conflicts));
  }
}

void Examined::object_to_singularity() {
  analysis_->diagnosis.objection = fmt::format(
      "the boundary-value problem is singular to working accuracy: without forcing, the equations have a "
      "solution "
      "other than zero that does not show in {}, so there is no solution or there are many; change a "
      "condition, the "
      "interval or the parameter that is at resonance",
      conditions_text(problem_, analysis_->essential_conditions));
}

}  // namespace lsdae::detail
