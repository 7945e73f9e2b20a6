#include "estimate/prepared_problem.hpp"

#include "problem/validate.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {
namespace {

constexpr double default_rtol = 1e-8;

Tolerance tolerance_of(const Problem& problem, const Options& options, double time_scale) {
  const int m = problem.unknowns;
  Tolerance tolerance{options.rtol.value_or(default_rtol), options.atol.value_or(0), std::vector<bool>(m)};
  tolerance.absolute.assign(m, tolerance.atol);
  for (const int u : shown_of(problem)) {
    tolerance.is_shown[u] = true;
  }
  if (tolerance.atol > 0) {
    // An added unknown has other units. It gets what atol in the shown ones amounts to.
    std::vector<bool> is_added = tolerance.is_shown;
    is_added.flip();
    tolerance.absolute = implied_sizes(couplings_of(problem, time_scale), tolerance.absolute, is_added);
  }
  return tolerance;
}

}  // namespace

PreparedProblem::PreparedProblem(Comm ranks, Problem dae, Options resolved, Scaling fitted,
                                 int differentiation_index)
    : comm(std::move(ranks)),
      problem(std::move(dae)),
      options(std::move(resolved)),
      scaling(std::move(fitted)),
      index(differentiation_index) {
  comm.together([&] {
    couplings = couplings_of(problem, length());
    tolerance = tolerance_of(problem, options, scaling.time);
  });
}

}  // namespace lsdae::detail
