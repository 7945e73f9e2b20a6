#include "estimate/prepared_problem.hpp"

#include "diagnosis/classification.hpp"
#include "problem/validate.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {
namespace {

constexpr double default_rtol = 1e-8;

Tolerance tolerance_of(const Problem& problem, const Options& options, double time_scale) {
  const int m = problem.unknowns;
  Tolerance tolerance{options.rtol.value_or(default_rtol), options.atol.value_or(0), std::vector<bool>(m)};
  for (const int u : shown_of(problem)) {
    tolerance.is_shown[u] = true;
  }
  tolerance.absolute = absolute_tolerances(problem, tolerance.atol, time_scale);
  return tolerance;
}

}  // namespace

std::vector<double> absolute_tolerances(const Problem& problem, double atol, double time_scale) {
  const std::vector<double> same(problem.unknowns, atol);
  std::vector<bool> is_added(problem.unknowns, true);
  for (const int u : shown_of(problem)) {
    is_added[u] = false;
  }
  return atol > 0 ? implied_sizes(couplings_of(problem, time_scale), same, is_added) : same;
}

bool has_condition_at(const Problem& problem, double end) {
  return std::ranges::any_of(problem.conditions, [&](const Condition& condition) {
    return any_factor(end == problem.start ? condition.at_start : condition.at_end);
  });
}

bool is_two_point(const Problem& problem) {
  return has_condition_at(problem, problem.start) && has_condition_at(problem, problem.end);
}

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
