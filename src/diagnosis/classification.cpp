#include "diagnosis/classification.hpp"

#include <algorithm>
#include <climits>
#include <functional>

#include "diagnosis/move_to_front.hpp"

namespace lsdae::detail {
namespace {

enum class Place { start, end, both };

Place place_of(const Condition& condition) {
  if (!any_factor(condition.at_end)) {
    return Place::start;
  }
  return any_factor(condition.at_start) ? Place::both : Place::end;
}

void append(LocalDae& dae, Row& row, const std::vector<double>& factors, int first) {
  for (int u = 0; u < std::ssize(factors); ++u) {
    if (factors[u] != 0) {
      row.append(first + u, std::array{dae.sampler().rounded(factors[u] * dae.scaling().unknowns[u])});
    }
  }
}

double largest_before(const Row& row, int column) {
  double largest = 0;
  for (int place = 0; place < row.size() && row.column(place) < column; ++place) {
    largest = std::max(largest, std::abs(row.value(place).value));
  }
  return largest;
}

struct Candidate {
  int condition = 0;
  Relation rest;
  /// The largest of its scaled factors, before anything was substituted.
  double size = 0;
};

/// The conditions at one place, with those on differentiated unknowns first.
std::vector<Candidate> candidates_at(LocalDae& dae, Place place) {
  const Problem& problem = dae.problem();
  const int m = problem.unknowns;
  std::vector<Candidate> candidates;
  for (int position = 0; position < std::ssize(problem.conditions); ++position) {
    const Condition& condition = problem.conditions[position];
    if (place_of(condition) == place) {
      Relation relation{Row(),
                        dae.sampler().blur({condition.value}, diagnosis::agreement / StochasticReal::margin *
                                                                  std::abs(condition.value))};
      append(dae, relation.row, condition.at_start, 0);
      append(dae, relation.row, condition.at_end, m);
      relation.row.append(2 * m + position, std::array{StochasticReal{1}});
      candidates.push_back({position, relation, largest_before(relation.row, 2 * m)});
    }
  }
  move_to_front(candidates, [&](const Candidate& candidate) {
    const Condition& condition = problem.conditions[candidate.condition];
    return !any_factor(condition.at_start, problem.differentiated) &&
           !any_factor(condition.at_end, problem.differentiated);
  });
  return candidates;
}

std::vector<StochasticReal> constraint_values(LocalDae& dae, const Snapshot& end, double tail) {
  std::vector<StochasticReal> forcing = dae.forcing(end, end->differentiations + 1);
  for (int equation = 0; tail > 0 && equation < dae.problem().unknowns; ++equation) {
    dae.allow_for_tail(forcing, equation, tail);
  }
  return reduce_forcing(*end.reduction, std::move(forcing), dae.sampler());
}

void take_in(std::vector<Candidate> candidates, int columns, ClassifiedConditions& classified) {
  for (const double share : diagnosis::independence_shares) {
    std::vector<Candidate> waiting;
    for (Candidate& candidate : candidates) {
      candidate.rest = classified.echelon.remainder(std::move(candidate.rest));
      if (largest_before(candidate.rest.row, columns) >= share * candidate.size &&
          classified.echelon.add(candidate.rest, 0, columns)) {
        classified.independent.push_back(candidate.condition);
      } else {
        waiting.push_back(std::move(candidate));
      }
    }
    candidates = std::move(waiting);
  }
  for (const auto& [condition, rest, size] : candidates) {
    Implied& implied = classified.implied.emplace_back(Implied{condition, {}, rest.value});
    for (const int column : rest.row.significant_columns(columns, INT_MAX)) {
      if (column - columns != condition) {
        implied.others.push_back(column - columns);
      }
    }
  }
}

}  // namespace

bool any_factor(const std::vector<double>& factors, int first) {
  return first < std::ssize(factors) &&
         std::any_of(factors.begin() + first, factors.end(), [](double x) { return x != 0; });
}

ClassifiedConditions classify_conditions(LocalDae& dae, const Ends& ends, std::optional<double> tail) {
  const int m = dae.problem().unknowns;
  ClassifiedConditions classified{Echelon(dae.sampler())};
  for (const int first : {0, m}) {
    const Snapshot& end = first == 0 ? ends.start : ends.end;
    const auto uses_end = [&](const Condition& c) { return any_factor(first == 0 ? c.at_start : c.at_end); };
    if (!end->constraints.empty() &&
        (first == 0 || std::ranges::any_of(dae.problem().conditions, uses_end))) {
      classified.echelon.add_constraints(
          *end.reduction, tail ? constraint_values(dae, end, *tail) : std::vector<StochasticReal>{}, first);
    }
  }
  for (const Place place : {Place::start, Place::end, Place::both}) {
    take_in(candidates_at(dae, place), 2 * m, classified);
  }
  std::ranges::sort(classified.implied, {}, &Implied::condition);
  return classified;
}

void rank_conditions(LocalDae& dae, const Ends& ends, std::vector<int>& independent, int needed) {
  const Problem& problem = dae.problem();
  if (std::ssize(independent) <= needed) {
    return;
  }
  for (const Place place : {Place::start, Place::end}) {
    const auto is_there = [&](int condition) { return place_of(problem.conditions[condition]) == place; };
    if (std::ranges::count_if(independent, is_there) >= needed) {
      move_to_front(independent, is_there);
      return;
    }
  }
  // Those that stay independent as the interval shrinks to a point are the least likely to repeat each
  // other across it.
  Echelon echelon(dae.sampler());
  echelon.add_constraints(*ends.start.reduction, {});
  std::vector<bool> preferred(problem.conditions.size());
  for (const int position : independent) {
    const Condition& condition = problem.conditions[position];
    std::vector<double> sum = condition.at_start;
    sum.resize(problem.unknowns);
    std::transform(condition.at_end.begin(), condition.at_end.end(), sum.begin(), sum.begin(), std::plus());
    Relation relation;
    append(dae, relation.row, sum, 0);
    preferred[position] = echelon.add(echelon.remainder(relation), 0, problem.unknowns);
  }
  move_to_front(independent, [&](int condition) { return preferred[condition]; });
}

}  // namespace lsdae::detail
