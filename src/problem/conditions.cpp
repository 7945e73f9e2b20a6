#include "problem/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "problem/file_facts.hpp"
#include "problem/validate.hpp"
#include "support/limits.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

/// Whether its last 29 bits are zero, as are those of 1 and 0.25, and hardly ever those of a rounded number.
bool looks_exact(Extended number) {
  int exponent = 0;
  const double fraction = std::frexp(number.high, &exponent);
  return static_cast<float>(fraction) == fraction;
}

bool has_same_doubles(const SparseCondition& a, const SparseCondition& b) {
  return a.value.high == b.value.high &&
         std::ranges::equal(a.terms, b.terms, [](const auto& x, const auto& y) {
           return x.time == y.time && x.unknown == y.unknown && x.factor.high == y.factor.high;
         });
}

SparseCondition sparse_condition(const Problem& problem, const Condition& condition) {
  SparseCondition sparse{{}, condition.value};
  for (const auto& [factors, time] :
       {std::pair(&condition.at_start, problem.start), std::pair(&condition.at_end, problem.end)}) {
    for (int u = 0; u < std::ssize(*factors); ++u) {
      if ((*factors)[u] != 0) {
        sparse.terms.push_back({time, u, (*factors)[u]});
      }
    }
  }
  if (problem.file_facts) {
    const auto read = problem.file_facts->conditions.find(condition.text);
    if (read != problem.file_facts->conditions.end() && has_same_doubles(read->second, sparse)) {
      return read->second;
    }
  }
  const bool exact = looks_exact(sparse.value) &&
                     std::ranges::all_of(sparse.terms, looks_exact, &SparseCondition::Term::factor);
  sparse.rounding = exact ? extended_rounding : double_rounding;
  return sparse;
}

}  // namespace

std::vector<SparseCondition> sparse_conditions(const Problem& problem) {
  std::vector<SparseCondition> result;
  result.reserve(problem.conditions.size());
  for (const Condition& condition : problem.conditions) {
    result.push_back(sparse_condition(problem, condition));
  }
  return result;
}

std::optional<std::vector<double>> initial_values_in(const std::vector<SparseCondition>& conditions,
                                                     const Problem& problem) {
  if (std::ssize(conditions) != problem.differentiated || !problem.nonlinear_conditions.empty()) {
    return std::nullopt;
  }
  std::vector<double> values(problem.differentiated);
  std::vector<bool> is_given(problem.differentiated);
  for (const SparseCondition& condition : conditions) {
    if (condition.terms.size() != 1) {
      return std::nullopt;
    }
    const SparseCondition::Term& term = condition.terms.front();
    if (term.time != problem.start || term.unknown >= problem.differentiated || is_given[term.unknown]) {
      return std::nullopt;
    }
    is_given[term.unknown] = true;
    values[term.unknown] = (condition.value / term.factor).high;
  }
  return values;
}

std::optional<Problem> with_conditions(const Problem& problem) {
  if (problem.initial_values.empty() || problem.unknowns > limits::unknowns) {
    return std::nullopt;
  }
  validate_at_any_size(problem);
  const int m = problem.unknowns;
  const int k = problem.differentiated;
  std::vector<double> rows(m * k);
  if (problem.residual) {
    for (int u = 0; u < k; ++u) {
      rows[u * k + u] = 1;
    }
  } else {
    problem.derivative_matrix(just_inside(problem.start, problem.end), {rows.data(), m, k});
  }
  Problem result = problem;
  result.initial_values.clear();
  const std::vector<std::string> names = names_of(problem);
  for (int e = 0; e < m; ++e) {
    Condition condition{.at_start = std::vector<double>(m)};
    for (int u = 0; u < k; ++u) {
      if (const double factor = condition.at_start[u] = rows[e * k + u]; factor != 0) {
        condition.value += factor * problem.initial_values[u];
        condition.text +=
            fmt::format("{} {}", condition.text.empty() ? "the initial value of" : ",", names[u]);
      }
    }
    if (!condition.text.empty()) {
      result.conditions.push_back(std::move(condition));
    }
  }
  return result;
}

TimeRounding time_rounding(const Problem& problem, double time) {
  const bool inside = time > problem.start && time < problem.end;
  if (const FileFacts* facts = problem.file_facts.get(); facts != nullptr) {
    const auto read = std::ranges::lower_bound(facts->times, time, {}, &FileFacts::Time::time);
    if (read != facts->times.end() && read->time == time && (!inside || facts->has_equations_of(problem))) {
      return read->rounding;
    }
  }
  return {0, inside ? double_rounding * std::abs(time) : 0};
}

}  // namespace lsdae::detail
