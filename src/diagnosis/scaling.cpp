#include "diagnosis/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "diagnosis/sizes.hpp"
#include "problem/validate.hpp"
#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

// The fit has a node for each unknown, with the logarithm of its size, then one for each equation, with
// that of the size of its terms. A last node holds log(time / length of the interval).

/// One coefficient. Its scaled logarithm is log_size + node[unknown] - node[equation] (- node[time]).
struct Term {
  int unknown;
  int equation;
  bool derivative;
  double log_size;
  double weight = 1;

  [[nodiscard]] double scaled(const std::vector<double>& nodes) const {
    return log_size + nodes[unknown] - nodes[equation] - (derivative ? nodes.back() : 0);
  }
};

std::vector<Term> terms_of(const Problem& problem) {
  std::vector<Term> terms;
  const double log_length = std::log(problem.end - problem.start);
  for (const auto& [row, column, size] : entry_sizes(problem, derivative_matrix_of(problem))) {
    terms.push_back({column, problem.unknowns + row, true, std::log(size) - log_length});
  }
  for (const auto& [row, column, size] : entry_sizes(problem, value_matrix_of(problem))) {
    terms.push_back({column, problem.unknowns + row, false, std::log(size)});
  }
  return terms;
}

/// For each node, the first node that the terms connect it to.
std::vector<int> groups_of(const std::vector<Term>& terms, int nodes) {
  std::vector<int> group(nodes);
  std::iota(group.begin(), group.end(), 0);
  const auto root = [&](int node) {
    while (group[node] != node) {
      node = group[node] = group[group[node]];
    }
    return node;
  };
  for (const Term& term : terms) {
    const int first = root(term.unknown);
    const int second = root(term.equation);
    group[std::max(first, second)] = std::min(first, second);
  }
  for (int node = 0; node < nodes; ++node) {
    group[node] = root(node);
  }
  return group;
}

/// The weighted fit, with the first node of each group at zero.
std::vector<double> fit(const std::vector<Term>& terms, const std::vector<int>& groups, bool free_time) {
  constexpr double pull_on_time = 1e-4;
  const int time = static_cast<int>(groups.size());
  std::vector<double> diagonal(time + 1);
  std::vector<double> right(time + 1);
  std::vector<SparseEntry> lower;
  for (const Term& term : terms) {
    const double w = term.weight;
    diagonal[term.unknown] += w;
    diagonal[term.equation] += w;
    lower.push_back({term.equation, term.unknown, -w});
    right[term.unknown] -= w * term.log_size;
    right[term.equation] += w * term.log_size;
    if (term.derivative && free_time) {
      diagonal[time] += w;
      lower.push_back({time, term.unknown, -w});
      lower.push_back({time, term.equation, w});
      right[time] += w * term.log_size;
    }
  }
  for (int node = 0; node < time; ++node) {
    lower.push_back({node, node, diagonal[node] + (groups[node] == node ? 1 : 0)});
  }
  lower.push_back({time, time, diagonal[time] + pull_on_time});
  return solve_positive_definite(lower, right);
}

/// A term may be negligible but never dominant, so those far below 1 lose weight from round to round.
std::vector<double> robust_fit(std::vector<Term>& terms, const std::vector<int>& groups) {
  constexpr int rounds = 8;
  constexpr double harmless = 3;
  std::vector<double> nodes;
  for (int round = 0; round < rounds; ++round) {
    nodes = fit(terms, groups, true);
    if (nodes.back() > 0) {
      nodes = fit(terms, groups, false);
    }
    bool settled = true;
    for (Term& term : terms) {
      const double shortfall = std::max(1.0, -term.scaled(nodes) / harmless);
      const double weight = 1 / (shortfall * shortfall * shortfall);
      settled = settled && std::abs(weight - term.weight) < 0.2 * weight;
      term.weight = weight;
    }
    if (settled) {
      break;
    }
  }
  return nodes;
}

/// Shifts each group so that the largest of its scaled forcings and condition values is 1.
void fit_to_data(const Problem& problem, const std::vector<int>& groups, std::vector<double>& nodes) {
  const int m = problem.unknowns;
  std::vector<std::optional<double>> shifts(groups.size());
  const auto demand = [&](int node, double log_size) {
    std::optional<double>& shift = shifts[groups[node]];
    shift = std::max(shift.value_or(-HUGE_VAL), log_size - nodes[node]);
  };
  for (const EntrySize& entry : entry_sizes(problem, forcing_of(problem))) {
    demand(m + entry.row, std::log(entry.size));
  }
  for (const Condition& condition : problem.conditions) {
    int leading = -1;
    double largest = -HUGE_VAL;
    for (const std::vector<double>* factors : {&condition.at_start, &condition.at_end}) {
      for (int u = 0; u < std::ssize(*factors); ++u) {
        if ((*factors)[u] != 0 && std::log(std::abs((*factors)[u])) + nodes[u] > largest) {
          largest = std::log(std::abs((*factors)[u])) + nodes[u];
          leading = u;
        }
      }
    }
    if (leading >= 0 && condition.value != 0) {
      demand(leading, std::log(std::abs(condition.value)) - largest + nodes[leading]);
    }
  }
  for (int node = 0; node < 2 * m; ++node) {
    nodes[node] += shifts[groups[node]].value_or(0);
  }
}

/// Leaves room for products of two scales.
double bounded_exp(double x) { return std::exp(std::clamp(x, -345.0, 345.0)); }

}  // namespace

Scaling fit_scaling(const Problem& problem) {
  const int m = problem.unknowns;
  std::vector<Term> terms = terms_of(problem);
  const std::vector<int> groups = groups_of(terms, 2 * m);
  std::vector<double> nodes = robust_fit(terms, groups);
  fit_to_data(problem, groups, nodes);
  Scaling scaling{.time = (problem.end - problem.start) * bounded_exp(nodes.back())};
  for (int i = 0; i < m; ++i) {
    scaling.unknowns.push_back(bounded_exp(nodes[i]));
    scaling.equations.push_back(bounded_exp(-nodes[m + i]));
  }
  return scaling;
}

}  // namespace lsdae::detail
