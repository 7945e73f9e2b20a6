#include "diagnosis/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "diagnosis/echelon.hpp"
#include "diagnosis/wording.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

// Columns: x(a) from 0, x(b) from m, and from 2m one for each condition, which shows what went into a
// remainder.

enum class Place { start, end, both };

bool any_factor(const std::vector<double>& factors, int first = 0) {
  return first < std::ssize(factors) &&
         std::any_of(factors.begin() + first, factors.end(), [](double x) { return x != 0; });
}

Place place_of(const Condition& condition) {
  if (!any_factor(condition.at_end)) {
    return Place::start;
  }
  return any_factor(condition.at_start) ? Place::both : Place::end;
}

/// A condition that the equations and earlier conditions already decide.
struct Implied {
  int condition = 0;
  std::vector<int> others;
  /// Its value, less the one that they demand.
  Noisy mismatch;
};

struct Sorting {
  Echelon echelon;
  std::vector<int> independent{};
  std::vector<Implied> implied{};
};

class Examiner {
 public:
  Examiner(LocalDae& dae, const Ends& ends)
      : dae_(dae), problem_(dae.problem()), m_(problem_.unknowns), ends_(ends) {}

  /// Without `negligible`, the forcing is left out and the mismatches mean nothing.
  Sorting sort(std::optional<double> negligible) {
    Sorting sorting{Echelon(dae_.dice())};
    for (const int first : {0, m_}) {
      const Snapshot& end = first == 0 ? ends_.start : ends_.end;
      const auto uses_end = [&](const Condition& c) {
        return any_factor(first == 0 ? c.at_start : c.at_end);
      };
      std::vector<Noisy> values;
      if (negligible && !end->constraints.empty() && std::ranges::any_of(problem_.conditions, uses_end)) {
        values = reduce_forcing(*end.reduction, dae_.forcing(end, end->differentiations + 1, *negligible),
                                dae_.dice());
      }
      sorting.echelon.add_constraints(*end.reduction, values, first);
    }
    for (const int condition : order()) {
      const Relation rest = sorting.echelon.remainder(relation_of(condition));
      if (sorting.echelon.add(rest, 0, 2 * m_)) {
        sorting.independent.push_back(condition);
        continue;
      }
      Implied& implied = sorting.implied.emplace_back(Implied{condition, {}, rest.value});
      for (const int column : rest.row.significant_columns(2 * m_, INT_MAX)) {
        if (const int other = column - 2 * m_; other != condition) {
          implied.others.push_back(other);
        }
      }
    }
    return sorting;
  }

  /// Moves the best `needed` of the independent conditions to the front.
  void rank(std::vector<int>& independent, int needed) {
    if (std::ssize(independent) <= needed) {
      return;
    }
    for (const Place place : {Place::start, Place::end}) {
      const auto is_there = [&](int condition) { return place_of(problem_.conditions[condition]) == place; };
      if (std::ranges::count_if(independent, is_there) >= needed) {
        std::ranges::stable_partition(independent, is_there);
        return;
      }
    }
    // Those that stay independent as the interval shrinks to a point are the least likely to repeat
    // each other across it.
    Echelon echelon(dae_.dice());
    echelon.add_constraints(*ends_.start.reduction, {});
    std::vector<bool> preferred(problem_.conditions.size());
    for (const int position : independent) {
      const Condition& condition = problem_.conditions[position];
      std::vector<double> sum = condition.at_start;
      sum.resize(m_);
      std::transform(condition.at_end.begin(), condition.at_end.end(), sum.begin(), sum.begin(), std::plus());
      Relation relation;
      append(relation.row, sum, 0);
      preferred[position] = echelon.add(echelon.remainder(relation), 0, m_);
    }
    std::ranges::stable_partition(independent, [&](int condition) { return preferred[condition]; });
  }

  /// Whether the condition uses an end for which a time nearby stands in.
  [[nodiscard]] bool is_at_singular_end(int position) const {
    const Condition& condition = problem_.conditions[position];
    return (ends_.start.time != problem_.start && any_factor(condition.at_start)) ||
           (ends_.end.time != problem_.end && any_factor(condition.at_end));
  }

  /// Says how many more conditions are needed, and which would do.
  std::string advice(Echelon echelon, int missing) {
    const std::vector<std::string> names = names_of(problem_);
    const std::string start = time_text(problem_, problem_.start);
    const Echelon given = echelon;
    std::vector<std::string> enough;
    std::vector<std::string> others;
    for (const int unknown : unknowns_by_preference(problem_)) {
      Relation relation;
      relation.row.append(unknown, std::array{dae_.dice().rounded(1)});
      const std::string name = fmt::format("{}({})", names[unknown], start);
      if (std::ssize(enough) < missing && echelon.add(echelon.remainder(relation), 0, 2 * m_)) {
        enough.push_back(name);
      } else if (!given.remainder(relation).row.significant_columns(0, 2 * m_).empty()) {
        others.push_back(name);
      }
    }
    if (missing == 1) {
      enough.insert(enough.end(), others.begin(), others.end());
      return fmt::format("add 1 more, such as a value for {}", listed(enough, "or"));
    }
    return fmt::format("add {} more, such as values for {}", missing, listed(enough));
  }

 private:
  /// Conditions that come first are kept, so those on differentiated unknowns at the start lead.
  [[nodiscard]] std::vector<int> order() const {
    std::vector<std::tuple<Place, bool, int>> keys;
    const int k = problem_.differentiated;
    for (const Condition& c : problem_.conditions) {
      keys.emplace_back(place_of(c), any_factor(c.at_start, k) || any_factor(c.at_end, k), keys.size());
    }
    std::ranges::sort(keys);
    std::vector<int> positions(keys.size());
    std::ranges::transform(keys, positions.begin(), [](const auto& key) { return std::get<2>(key); });
    return positions;
  }

  void append(Row& row, const std::vector<double>& factors, int first) {
    for (int u = 0; u < std::ssize(factors); ++u) {
      if (factors[u] != 0) {
        row.append(first + u, std::array{dae_.dice().rounded(factors[u] * dae_.scaling().unknowns[u])});
      }
    }
  }

  Relation relation_of(int position) {
    const Condition& condition = problem_.conditions[position];
    Relation relation{
        Row(), dae_.dice().blur({condition.value}, agreement / Noisy::margin * std::abs(condition.value))};
    append(relation.row, condition.at_start, 0);
    append(relation.row, condition.at_end, m_);
    relation.row.append(2 * m_ + position, std::array{Noisy{1}});
    return relation;
  }

  LocalDae& dae_;
  const Problem& problem_;
  int m_;
  const Ends& ends_;
};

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

/// Files each implied condition as redundant or cross-checked, and describes those that conflict.
std::vector<std::string> find_conflicts(const Problem& problem, Examiner& examiner, Analysis& analysis) {
  std::vector<std::string> conflicts;
  std::optional<Sorting> lenient;
  for (const Implied& implied : examiner.sort(0.0).implied) {
    const auto is_singular = [&](int condition) { return examiner.is_at_singular_end(condition); };
    if (is_singular(implied.condition) || std::ranges::any_of(implied.others, is_singular) ||
        !std::isfinite(implied.mismatch.value)) {
      analysis.cross_checked_conditions.push_back(implied.condition);
      continue;
    }
    if (implied.mismatch.significant()) {
      const std::string text =
          fmt::format("{} conflicts with {}, which demand {}", condition_text(problem, implied.condition),
                      deciders(problem, implied), demand(problem, implied));
      // A zero may stand for the far tail of a pulse.
      if (!lenient) {
        lenient = examiner.sort(agreement);
      }
      const auto again = std::ranges::find(lenient->implied, implied.condition, &Implied::condition);
      if (problem.conditions[implied.condition].value != 0 || again == lenient->implied.end() ||
          again->mismatch.significant()) {
        conflicts.push_back(text);
        continue;
      }
      analysis.diagnosis.warnings.push_back(text +
                                            "; it is left out, since the forcing grows far larger than that");
    }
    analysis.diagnosis.redundant_conditions.push_back(implied.condition);
  }
  return conflicts;
}

std::string shortage(const Problem& problem, const Sorting& sorting, int needed) {
  const int given = static_cast<int>(problem.conditions.size());
  std::string text = fmt::format("the DAE needs {}, but ", counted(needed, "condition"));
  if (sorting.implied.empty()) {
    return text + (given == 0 ? "none is given; "
                              : fmt::format("only {} {} given; ", given, given == 1 ? "is" : "are"));
  }
  std::vector<std::string> clauses;
  clauses.reserve(sorting.implied.size());
  for (const Implied& implied : sorting.implied) {
    clauses.push_back(fmt::format("{} already decide {}", deciders(problem, implied),
                                  condition_text(problem, implied.condition)));
  }
  const std::size_t counting = sorting.independent.size();
  return fmt::format("{}{} of those given count{}: {}", text,
                     counting == 0 ? "none" : fmt::format("only {}", counting), counting > 1 ? "" : "s",
                     joined(clauses));
}

}  // namespace

void examine_conditions(LocalDae& dae, const Ends& ends, Analysis& analysis) {
  const Problem& problem = dae.problem();
  Diagnosis& diagnosis = analysis.diagnosis;
  const int needed = diagnosis.free_parameters.value_or(0);
  Examiner examiner(dae, ends);
  Sorting sorting = examiner.sort(std::nullopt);
  const std::vector<std::string> conflicts =
      sorting.implied.empty() ? std::vector<std::string>{} : find_conflicts(problem, examiner, analysis);
  const int missing = needed - static_cast<int>(sorting.independent.size());
  if (missing > ends.replaceable) {
    diagnosis.objection =
        joined(conflicts) + shortage(problem, sorting, needed) + examiner.advice(sorting.echelon, missing);
  } else if (!conflicts.empty()) {
    diagnosis.objection = fmt::format("{}correct or remove {}, as the DAE needs {}", joined(conflicts),
                                      conflicts.size() == 1 ? "it" : "them",
                                      needed == 0 ? "no conditions" : "only " + counted(needed, "condition"));
  } else if (missing > 0) {
    diagnosis.warnings.push_back(
        shortage(problem, sorting, needed) +
        "the solution is unique only if staying bounded at the singular point fixes the rest");
  }
  examiner.rank(sorting.independent, needed);
  for (int i = 0; i < std::ssize(sorting.independent); ++i) {
    (i < needed ? analysis.essential_conditions : analysis.cross_checked_conditions)
        .push_back(sorting.independent[i]);
  }
  std::ranges::sort(analysis.essential_conditions);
  std::ranges::sort(analysis.cross_checked_conditions);
  std::ranges::sort(diagnosis.redundant_conditions);
}

}  // namespace lsdae::detail
