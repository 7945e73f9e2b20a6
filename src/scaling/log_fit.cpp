#include "scaling/log_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

std::vector<double> least_squares(const LogFit& fit, std::optional<double> fixed_time) {
  constexpr double pull_on_time = 1e-4;
  const int time = fit.nodes;
  std::vector<double> diagonal(time + 1);
  std::vector<double> right = fit.forces;
  right.resize(time + 1);
  std::vector<SparseEntry> lower;
  for (const Term& term : fit.terms) {
    const double w = term.weight * term.relevance;
    const double log_size = term.log_size - (term.derivative ? fixed_time.value_or(0) : 0);
    diagonal[term.unknown] += w;
    diagonal[term.equation] += w;
    lower.push_back({std::max(term.equation, term.unknown), std::min(term.equation, term.unknown), -w});
    right[term.unknown] -= w * log_size;
    right[term.equation] += w * log_size;
    if (term.derivative && !fixed_time) {
      diagonal[time] += w;
      lower.push_back({time, term.unknown, -w});
      lower.push_back({time, term.equation, w});
      right[time] += w * log_size;
    }
  }
  const std::vector<int> groups = fit.groups();
  for (int node = 0; node < time; ++node) {
    lower.push_back({node, node, diagonal[node] + (groups[node] == node ? 1 : 0)});
  }
  lower.push_back({time, time, diagonal[time] + pull_on_time});
  std::vector<double> nodes = solve_positive_definite(lower, right);
  nodes.back() = fixed_time.value_or(nodes.back());
  return nodes;
}

/// A matching of equations to unknowns, grown by augmenting paths.
struct Matching {
  std::vector<std::vector<Term*>> candidates;
  /// For each unknown.
  std::vector<Term*> chosen;
  std::vector<int> visited_in;

  bool augment(int equation, int search) {
    for (Term* term : candidates[equation]) {
      if (chosen[term->unknown] == nullptr) {
        chosen[term->unknown] = term;
        return true;
      }
    }
    return std::ranges::any_of(candidates[equation], [&](Term* term) {
      const int unknown = term->unknown;
      if (std::exchange(visited_in[unknown], search) == search ||
          !augment(chosen[unknown]->equation, search)) {
        return false;
      }
      chosen[unknown] = term;
      return true;
    });
  }
};

}  // namespace

std::vector<int> LogFit::groups() const {
  std::vector<int> group(nodes);
  std::iota(group.begin(), group.end(), 0);
  const auto root = [&](int node) {
    while (group[node] != node) {
      group[node] = group[group[node]];
      node = group[node];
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

std::vector<double> LogFit::solve() const {
  std::vector<double> result = least_squares(*this, time);
  return result.back() > 0 ? least_squares(*this, 0.0) : result;
}

std::vector<double> LogFit::solve_robustly() {
  constexpr int rounds = 12;
  constexpr double harmless = 3;
  for (int round = 1;; ++round) {
    std::vector<double> result = solve();
    bool settled = true;
    for (Term& term : terms) {
      const double shortfall = term.indispensable ? 1 : std::max(1.0, -term.scaled(result) / harmless);
      const double relevance = 1 / (shortfall * shortfall * shortfall * shortfall);
      settled = settled && std::abs(relevance - term.relevance) < 0.05 * relevance;
      term.relevance = relevance;
    }
    if (settled || round == rounds) {
      return result;
    }
  }
}

void LogFit::protect_transversal(double weight) {
  Matching matching{std::vector<std::vector<Term*>>(nodes), std::vector<Term*>(nodes),
                    std::vector<int>(nodes, -1)};
  for (Term& term : terms) {
    if (term.relevance > 0.25) {
      matching.candidates[term.equation].push_back(&term);
    }
  }
  for (int equation = 0; equation < nodes; ++equation) {
    matching.augment(equation, equation);
  }
  for (Term* term : matching.chosen) {
    if (term != nullptr) {
      term->indispensable = true;
      term->weight = weight;
    }
  }
}

}  // namespace lsdae::detail
