#include "fit/task.hpp"

#include <algorithm>

#include "problem/validate.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {

Task::Task(PreparedProblem prepared, Budget& work) : PreparedProblem(std::move(prepared)), budget(work) {
  comm.together([&] {
    derivative_sizes = entry_sizes(problem, derivative_matrix_of(problem));
    value_sizes = entry_sizes(problem, value_matrix_of(problem));
    for (std::vector<EntrySize>* sizes : {&derivative_sizes, &value_sizes}) {
      std::ranges::sort(*sizes, {},
                        [](const EntrySize& entry) { return std::pair(entry.row, entry.column); });
    }
  });
}

bool Task::chooses_degree() const {
  return !options.degree && !options.node_count && options.basis_points.empty() &&
         options.node_points.empty();
}

bool Task::needs_own_solution() const {
  return !chooses_degree() || options.basis != Basis::legendre || options.nodes != Nodes::gauss ||
         options.functional == Functional::collocation;
}

Options Task::reference_options() const {
  return {.kkt_alpha = options.kkt_alpha,
          .kernel = options.kernel,
          .prefix = options.prefix,
          .read_database = false};
}

int Task::highest_degree() const {
  // Interpolation at equally spaced points loses digits with the degree, and its weights turn negative.
  if (options.nodes == Nodes::uniform || options.basis == Basis::runge_kutta_uniform) {
    return options.functional == Functional::quadrature ? 5 : 10;
  }
  // The work grows with the cube of the degree. That pays only where short intervals cost accuracy.
  return index <= 1 ? 18 : index == 2 ? 22 : 34;
}

std::int64_t Task::most_intervals() const {
  const std::int64_t unknowns = problem.unknowns;
  return options.max_intervals.value_or(
      std::clamp<std::int64_t>(1'000'000 / (unknowns * unknowns), 512, 100'000));
}

}  // namespace lsdae::detail
