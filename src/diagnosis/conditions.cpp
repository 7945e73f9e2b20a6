#include "diagnosis/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "diagnosis/singular_point.hpp"
#include "diagnosis/wording.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// Says how many more conditions are needed, and which would do.
std::string advice(LocalDae& dae, const Echelon& given, int missing) {
  const Problem& problem = dae.problem();
  const int columns = 2 * problem.unknowns;
  const std::vector<std::string> names = names_of(problem);
  const std::string start = time_text(problem, problem.start);
  Echelon completed = given;
  std::vector<std::string> offers;
  for (const int unknown : unknowns_by_preference(problem)) {
    Relation relation;
    relation.row.append(unknown, std::array{dae.sampler().rounded(1)});
    const Relation rest = completed.remainder(relation);
    // If one is missing, all alternatives are offered. If more are, one set that serves together.
    if (missing == 1 ? !rest.row.significant_columns(0, columns).empty()
                     : std::ssize(offers) < missing && completed.add(rest, 0, columns)) {
      offers.push_back(fmt::format("{}({})", names[unknown], start));
    }
  }
  return missing == 1 ? fmt::format("add 1 more, such as a value for {}", listed(offers, "or"))
                      : fmt::format("add {} more, such as values for {}", missing, listed(offers));
}

/// "the equations", with the other conditions that take part.
std::string deciders(const Problem& problem, const Implied& implied) {
  std::vector<std::string> parts{"the equations"};
  for (const int other : implied.others) {
    parts.push_back(condition_text(problem, other));
  }
  return listed(parts);
}

/// What is demanded in place of a condition: "y(0) = 1", or the value of a longer left-hand side.
std::string demand(const Problem& problem, const Implied& implied) {
  const Condition& condition = problem.conditions[implied.condition];
  double value = condition.value - implied.mismatch.value;
  if (std::abs(value) <= 4 * rounding_unit * std::abs(condition.value)) {
    value = 0;
  }
  const std::vector<std::string> names = names_of(problem);
  std::vector<std::pair<double, std::string>> terms;
  for (const auto& [factors, t] :
       {std::pair(&condition.at_start, problem.start), {&condition.at_end, problem.end}}) {
    for (std::size_t u = 0; u < factors->size(); ++u) {
      if ((*factors)[u] != 0) {
        terms.emplace_back((*factors)[u], fmt::format("{}({})", names[u], time_text(problem, t)));
      }
    }
  }
  if (terms.size() == 1) {
    return fmt::format("{} = {:.12g}", terms[0].second, value / terms[0].first + 0.0);
  }
  std::string sum;
  for (const auto& [factor, name] : terms) {
    sum += factor < 0 ? (sum.empty() ? "-" : " - ") : (sum.empty() ? "" : " + ");
    sum += std::abs(factor) == 1 ? name : fmt::format("{:.12g}*{}", std::abs(factor), name);
  }
  return fmt::format("{} = {:.12g}", sum.empty() ? "0" : sum, value);
}

std::string joined(const std::vector<std::string>& clauses) {
  constexpr std::size_t most = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(clauses.size(), most); ++i) {
    text += clauses[i] + "; ";
  }
  return clauses.size() > most ? fmt::format("{}likewise {} more; ", text, clauses.size() - most) : text;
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

/// Files each implied condition as redundant or cross-checked, and describes those that conflict.
std::vector<std::string> find_conflicts(LocalDae& dae, const Ends& ends,
                                        const ClassifiedConditions& classified, Analysis& analysis) {
  const Problem& problem = dae.problem();
  std::optional<ClassifiedConditions> lenient;
  const auto is_tail_of_pulse = [&](int condition) {
    if (!lenient) {
      lenient = classify_conditions(dae, ends, agreement);
    }
    const auto again = std::ranges::find(lenient->implied, condition, &Implied::condition);
    return problem.conditions[condition].value == 0 && again != lenient->implied.end() &&
           !again->mismatch.significant();
  };
  std::vector<std::string> conflicts;
  for (const Implied& implied : classified.implied) {
    const std::string name = condition_text(problem, implied.condition);
    if (!can_be_judged(problem, ends, implied)) {
      analysis.cross_checked_conditions.push_back(implied.condition);
    } else if (!implied.mismatch.significant()) {
      analysis.diagnosis.redundant_conditions.push_back(implied.condition);
    } else if (is_tail_of_pulse(implied.condition)) {
      analysis.diagnosis.redundant_conditions.push_back(implied.condition);
      analysis.diagnosis.warnings.push_back(fmt::format(
          "{} is left out: {} demand {}, which is close only beside the largest values of the forcing", name,
          deciders(problem, implied), demand(problem, implied)));
    } else {
      conflicts.push_back(fmt::format("{} conflicts with {}, which demand {}", name,
                                      deciders(problem, implied), demand(problem, implied)));
    }
  }
  return conflicts;
}

std::string shortage(const Problem& problem, const ClassifiedConditions& classified, int needed) {
  const int given = static_cast<int>(problem.conditions.size());
  std::string text = fmt::format("the DAE needs {}, but ", counted(needed, "condition"));
  if (classified.implied.empty()) {
    return text + (given == 0 ? "none is given; "
                              : fmt::format("only {} {} given; ", given, given == 1 ? "is" : "are"));
  }
  std::vector<std::string> clauses;
  clauses.reserve(classified.implied.size());
  for (const Implied& implied : classified.implied) {
    clauses.push_back(fmt::format("{} already decide {}", deciders(problem, implied),
                                  condition_text(problem, implied.condition)));
  }
  const std::size_t counting = classified.independent.size();
  return fmt::format("{}{} of those given count{}: {}", text,
                     counting == 0 ? "none" : fmt::format("only {}", counting), counting > 1 ? "" : "s",
                     joined(clauses));
}

}  // namespace

void examine_conditions(LocalDae& dae, const Ends& ends, const std::vector<SingularPoint>& singular_points,
                        Analysis& analysis) {
  const Problem& problem = dae.problem();
  Diagnosis& diagnosis = analysis.diagnosis;
  const int needed = diagnosis.free_parameters.value_or(0);
  ClassifiedConditions classified = classify_conditions(dae, ends, std::nullopt);
  if (!classified.implied.empty()) {
    classified = classify_conditions(dae, ends, 0.0);
  }
  const std::vector<std::string> conflicts = find_conflicts(dae, ends, classified, analysis);
  const int missing = needed - static_cast<int>(classified.independent.size());
  int unexcused = missing;
  for (const auto& [piece, time] : singular_points) {
    unexcused -= unexcused > 0 ? unbounded_solutions(dae, piece, time) : 0;
  }
  if (unexcused > 0) {
    diagnosis.objection =
        joined(conflicts) + shortage(problem, classified, needed) + advice(dae, classified.echelon, missing);
  } else if (!conflicts.empty()) {
    diagnosis.objection = fmt::format("{}correct or remove {}, as the DAE needs {}", joined(conflicts),
                                      conflicts.size() == 1 ? "it" : "them",
                                      needed == 0 ? "no conditions" : "only " + counted(needed, "condition"));
  } else if (missing > 0) {
    diagnosis.warnings.push_back(
        shortage(problem, classified, needed) +
        "the solution is unique only if staying bounded at the singular point fixes the rest");
  }
  rank_conditions(dae, ends, classified.independent, needed);
  for (int i = 0; i < std::ssize(classified.independent); ++i) {
    (i < needed ? analysis.essential_conditions : analysis.cross_checked_conditions)
        .push_back(classified.independent[i]);
  }
  std::ranges::sort(analysis.essential_conditions);
  std::ranges::sort(analysis.cross_checked_conditions);
}

}  // namespace lsdae::detail
