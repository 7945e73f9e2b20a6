#pragma once

#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <vector>

#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"
#include "scaling/scaling.hpp"
#include "scaling/sizes.hpp"

namespace lsdae::detail {

/// What stays the same through the rounds of refinement towards a tolerance.
struct Task : PreparedProblem {
  /// Collective.
  Task(PreparedProblem prepared, Budget& work);

  [[nodiscard]] double rtol() const { return options.rtol.value_or(1e-8); }
  [[nodiscard]] double atol() const { return options.atol.value_or(0); }
  /// Whether the options leave the degree to the solver.
  [[nodiscard]] bool chooses_degree() const;
  /// Whether the solution that the options ask for is other than the one that the estimate is made with.
  [[nodiscard]] bool needs_own_solution() const;
  /// The options of the two solutions that the estimate compares: Legendre basis, Gauss nodes and L^R.
  [[nodiscard]] Options reference_options() const;
  [[nodiscard]] int highest_degree() const;
  [[nodiscard]] std::int64_t most_intervals() const;

  Budget& budget;
  /// The largest size of each entry of A and of B, row by row.
  std::vector<EntrySize> derivative_sizes;
  std::vector<EntrySize> value_sizes;
};

}  // namespace lsdae::detail
