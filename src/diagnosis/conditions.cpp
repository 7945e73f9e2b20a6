#include "diagnosis/conditions.hpp"

#include <algorithm>
#include <optional>

#include "diagnosis/wording.hpp"

namespace lsdae::detail {
namespace {

/// If one condition is missing, all unknowns whose value would do. If more are, one set that serves together.
std::vector<int> offers(LocalDae& dae, const Echelon& given, int missing) {
  const int columns = 2 * dae.problem().unknowns;
  Echelon completed = given;
  std::vector<int> unknowns;
  for (const int unknown : unknowns_by_preference(dae.problem())) {
    Relation relation;
    relation.row.append(unknown, std::array{dae.sampler().rounded(1)});
    const Relation rest = completed.remainder(relation);
    if (missing == 1 ? !rest.row.significant_columns(0, columns).empty()
                     : std::ssize(unknowns) < missing && completed.add(rest, 0, columns)) {
      unknowns.push_back(unknown);
    }
  }
  return unknowns;
}

DecidedCondition decided(const Problem& problem, const Implied& implied) {
  const double given = problem.conditions[implied.condition].value;
  const double value = given - implied.mismatch.value;
  const bool cancels = std::abs(value) <= diagnosis::cancelled * rounding_unit * std::abs(given);
  return {implied.condition, implied.others, cancels ? 0 : value};
}

/// False if it rests on data that are not finite, or on an end for which a time nearby stands in.
bool can_be_judged(const Problem& problem, const Ends& ends, const Implied& implied) {
  const auto is_at_singular_end = [&](int position) {
    const Condition& condition = problem.conditions[position];
    return (ends.start.time != problem.start && any_factor(condition.at_start)) ||
           (ends.end.time != problem.end && any_factor(condition.at_end));
  };
  return std::isfinite(implied.mismatch.value) && !is_at_singular_end(implied.condition) &&
         std::ranges::none_of(implied.others, is_at_singular_end);
}

/// Files each implied condition as redundant, cross-checked or in conflict.
void judge_implied(LocalDae& dae, const Ends& ends, const ClassifiedConditions& classified,
                   Analysis& analysis) {
  const Problem& problem = dae.problem();
  Findings& findings = analysis.findings;
  std::optional<ClassifiedConditions> lenient;
  const auto is_tail_of_pulse = [&](int condition) {
    if (!lenient) {
      lenient = classify_conditions(dae, ends, diagnosis::agreement);
    }
    const auto again = std::ranges::find(lenient->implied, condition, &Implied::condition);
    return problem.conditions[condition].value == 0 && again != lenient->implied.end() &&
           !again->mismatch.significant();
  };
  for (const Implied& implied : classified.implied) {
    if (!can_be_judged(problem, ends, implied)) {
      analysis.cross_checked_conditions.push_back(implied.condition);
    } else if (!implied.mismatch.significant()) {
      findings.redundant.push_back(implied.condition);
    } else if (is_tail_of_pulse(implied.condition)) {
      findings.redundant.push_back(implied.condition);
      findings.left_out.push_back(decided(problem, implied));
    } else {
      findings.conflicts.push_back(decided(problem, implied));
    }
  }
}

}  // namespace

void examine_conditions(LocalDae& dae, const Ends& ends, int excused, Analysis& analysis) {
  const int needed = analysis.findings.free_parameters;
  ClassifiedConditions classified = classify_conditions(dae, ends, std::nullopt);
  if (!classified.implied.empty()) {
    classified = classify_conditions(dae, ends, 0.0);
  }
  judge_implied(dae, ends, classified, analysis);
  const int independent = static_cast<int>(classified.independent.size());
  if (const int missing = needed - independent; missing > 0) {
    Shortage shortage{independent, {}, offers(dae, classified.echelon, missing), missing <= excused};
    for (const Implied& implied : classified.implied) {
      shortage.decided.push_back(decided(dae.problem(), implied));
    }
    analysis.findings.shortage = std::move(shortage);
  }
  rank_conditions(dae, ends, classified.independent, needed);
  for (int i = 0; i < independent; ++i) {
    (i < needed ? analysis.essential_conditions : analysis.cross_checked_conditions)
        .push_back(classified.independent[i]);
  }
  std::ranges::sort(analysis.essential_conditions);
  std::ranges::sort(analysis.cross_checked_conditions);
}

}  // namespace lsdae::detail
