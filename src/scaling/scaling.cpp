#include "scaling/scaling.hpp"

#include <algorithm>
#include <cmath>

#include "problem/validate.hpp"
#include "scaling/log_fit.hpp"
#include "scaling/sizes.hpp"

namespace lsdae::detail {
namespace {

// The fit has a node for each unknown, with the logarithm of its size, then one for each equation, with
// that of the size of its terms. Node 2m is the number 1, which the data multiply, and the last one is
// log(time / length of the interval).

std::vector<Term> coefficient_terms(const Problem& problem) {
  std::vector<Term> terms;
  const double log_length = std::log(problem.end - problem.start);
  for (const auto& [row, column, size] : entry_sizes(problem, derivative_matrix_of(problem))) {
    terms.push_back({column, problem.unknowns + row, std::log(size) - log_length, true});
  }
  for (const auto& [row, column, size] : entry_sizes(problem, value_matrix_of(problem))) {
    terms.push_back({column, problem.unknowns + row, std::log(size)});
  }
  return terms;
}

/// Each forcing, measured against its equation, and each condition's value, against its leading unknown.
std::vector<Term> data_terms(const Problem& problem, const std::vector<double>& nodes) {
  const int one = 2 * problem.unknowns;
  std::vector<Term> terms;
  for (const EntrySize& entry : entry_sizes(problem, forcing_of(problem))) {
    terms.push_back({one, problem.unknowns + entry.row, std::log(entry.size)});
  }
  for (const Condition& condition : problem.conditions) {
    std::vector<Term> sizes;
    for (const std::vector<double>* factors : {&condition.at_start, &condition.at_end}) {
      for (int u = 0; u < std::ssize(*factors) && condition.value != 0; ++u) {
        if ((*factors)[u] != 0) {
          sizes.push_back({one, u, std::log(std::abs(condition.value)) - std::log(std::abs((*factors)[u]))});
        }
      }
    }
    if (!sizes.empty()) {
      terms.push_back(std::ranges::min(sizes, {}, [&](const Term& term) { return term.scaled(nodes); }));
    }
  }
  return terms;
}

/// The coefficients alone cannot tell which of several is the negligible one, nor whether a weak coupling
/// is small or acts on a huge unknown. The data can: the unknowns are no larger than those make them.
std::vector<double> refit_with_data(LogFit fit, const std::vector<Term>& data, int m) {
  const std::size_t coefficients = fit.terms.size();
  fit.protect_transversal(8);
  for (Term term : data) {
    term.weight = 1.5;
    fit.terms.push_back(term);
  }
  const std::vector<int> groups = fit.groups();
  fit.forces.resize(fit.nodes);
  for (int u = 0; u < m; ++u) {
    if (groups[u] == groups.back()) {
      fit.forces[u] -= 1.0 / m;
      fit.forces.back() += 1.0 / m;
    }
  }
  fit.solve_robustly();
  // In the end the data decide only what no relevant coefficient does.
  fit.forces.clear();
  for (std::size_t i = 0; i < fit.terms.size(); ++i) {
    fit.terms[i].weight = i < coefficients ? 1 : 0.01;
  }
  return fit.solve();
}

/// Shifts each group so that the largest of its scaled data is 1.
void shift_to_data(const std::vector<Term>& data, const std::vector<int>& groups,
                   std::vector<double>& nodes) {
  nodes[groups.size() - 1] = 0;
  std::vector<std::optional<double>> shifts(groups.size());
  for (const Term& term : data) {
    std::optional<double>& shift = shifts[groups[term.equation]];
    shift = std::max(shift.value_or(-HUGE_VAL), term.scaled(nodes));
  }
  for (std::size_t node = 0; node < groups.size(); ++node) {
    nodes[node] += shifts[groups[node]].value_or(0);
  }
}

/// Leaves room for products of two scales.
double bounded_exp(double x) { return std::exp(std::clamp(x, -345.0, 345.0)); }

}  // namespace

Scaling fit_scaling(const Problem& problem) {
  const int m = problem.unknowns;
  LogFit fit{coefficient_terms(problem), 2 * m + 1};
  std::vector<double> nodes = fit.solve_robustly();
  fit.time = nodes.back();
  const std::vector<Term> data = data_terms(problem, nodes);
  if (!data.empty()) {
    nodes = refit_with_data(fit, data, m);
    shift_to_data(data, fit.groups(), nodes);
  }
  Scaling scaling{.time = (problem.end - problem.start) * bounded_exp(nodes.back())};
  for (int i = 0; i < m; ++i) {
    scaling.unknowns.push_back(bounded_exp(nodes[i]));
    scaling.equations.push_back(bounded_exp(-nodes[m + i]));
  }
  return scaling;
}

}  // namespace lsdae::detail
