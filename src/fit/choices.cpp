#include "fit/choices.hpp"

#include <algorithm>

namespace lsdae::detail {

bool chooses_degree(const Options& options) {
  return !options.degree && !options.node_count && options.basis_points.empty() &&
         options.node_points.empty();
}

Options reference_options(const Options& options) {
  return {.check = options.check,
          .max_intervals = options.max_intervals,
          .kkt_alpha = options.kkt_alpha,
          .kernel = options.kernel,
          .prefix = options.prefix,
          .read_database = false,
          .precision = options.precision};
}

bool needs_own_solution(const Options& options) {
  return !chooses_degree(options) || options.basis != Basis::legendre || options.nodes != Nodes::gauss ||
         options.functional == Functional::collocation;
}

const fit::ByIndex& rules_for(const PreparedProblem& prepared) {
  return fit::by_index[std::clamp<std::size_t>(prepared.index, 1, fit::by_index.size()) - 1];
}

int highest_degree(const PreparedProblem& prepared) {
  const Options& options = prepared.options;
  if (options.nodes == Nodes::uniform || options.basis == Basis::runge_kutta_uniform) {
    return options.functional == Functional::quadrature ? fit::highest_uniform_quadrature_degree
                                                        : fit::highest_uniform_degree;
  }
  return rules_for(prepared).highest_degree;
}

}  // namespace lsdae::detail
