#include "estimate/assessment.hpp"

#include "estimate/constants.hpp"
#include "estimate/defect.hpp"
#include "estimate/residuals.hpp"
#include "estimate/rounding.hpp"
#include "support/rounding.hpp"
#include "system/weights.hpp"

namespace lsdae::detail {
namespace {

void add(std::vector<double>& sum, std::span<const double> more) {
  std::transform(more.begin(), more.end(), sum.begin(), sum.begin(), std::plus());
}

/// higher - lower, with the further digits if both have them.
std::vector<double> change_between(const Fitted& lower, const Fitted& higher) {
  const Space& space = *higher.solution.space;
  std::vector<double> change =
      difference(space, higher.solution.coefficients, *lower.solution.space, lower.solution.coefficients);
  if (!lower.lows.empty() && !higher.lows.empty()) {
    add(change, difference(space, higher.lows, *lower.solution.space, lower.lows));
  }
  return change;
}

/// Adds the response to random changes of the rows. They are as large as the residual that the fit left,
/// since formulas may be noisier than their values suggest. What rounding alone does not explain of that
/// response counts as truncation.
void add_noise(const Rounding& rounding, const Sampler& sampler, const Table& observed,
               ErrorEstimate& estimate) {
  const std::size_t m = estimate.sizes.size();
  std::vector<double> total(m);
  std::vector<double> explained(m);
  bool matters = true;
  for (int seed = 1; seed <= estimate::rounding_samples && matters; ++seed) {
    const std::vector<double> response = rounding.response(sampler, seed, &observed);
    const std::vector<double> pure = rounding.response(sampler, seed);
    matters = false;
    for (std::size_t u = 0; u < m; ++u) {
      total[u] = Table::larger(total[u], estimate::rounding_safety * response[u]);
      explained[u] = std::max(explained[u], estimate::rounding_safety * pure[u]);
      matters = matters || total[u] > estimate::negligible_rounding * estimate.truncation[u];
    }
  }
  for (std::size_t u = 0; u < m; ++u) {
    explained[u] = std::min(explained[u], total[u]);
    estimate.truncation[u] += total[u] - explained[u];
    estimate.rounding[u] += explained[u];
  }
}

/// The sizes against which a residual counts. Under an absolute tolerance, a tiny unknown need not meet its
/// equation to the digits of its own size.
std::vector<double> sizes_for_residual(const ErrorEstimate& estimate, const Tolerance& tolerance) {
  std::vector<double> sizes = estimate.sizes;
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    sizes[u] += tolerance.absolute[u] / estimate::small_residual;
  }
  return sizes;
}

/// The largest residual of a condition, relative to its terms. Only the last rank has any.
double condition_residual(const Problem& problem, const Discretization& discretization,
                          std::span<const double> residual, std::span<const double> sizes) {
  const std::span<const double> rows = residual.subspan(discretization.matrix().local_block_rows());
  double largest = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Condition& condition = problem.conditions[i];
    const double terms = terms_of(condition, sizes) + std::abs(condition.value);
    largest =
        Table::larger(largest, quotient(std::abs(rows[i]), discretization.weights().conditions[i] * terms));
  }
  return largest;
}

/// Compares each interval's residual between the nodes with that at the nodes, and adds what that reveals.
void add_defects(const PreparedProblem& prepared, const Discretization& discretization, const Fitted& higher,
                 const Residuals& residuals, const Table& changes, double unit, Assessment& result) {
  const Comm& comm = prepared.comm;
  const Space& space = *higher.solution.space;
  ErrorEstimate& estimate = result.estimate;
  const std::vector<double> sizes = sizes_for_residual(estimate, prepared.tolerance);
  double largest = condition_residual(prepared.problem, discretization, higher.residual, sizes);
  // The defects are evaluated in double, whatever the precision of the residual at the nodes.
  const double excess = double_rounding / unit;
  double hidden = 0;
  std::vector<double> slowness;
  comm.together([&] {
    for (const Defect& defect :
         measure_defects(prepared.problem, higher.solution, discretization.weights(), sizes)) {
      const auto j = std::ssize(slowness);
      const ResidualNorms& norms = residuals.intervals[j];
      const double level =
          std::sqrt((norms.residual + norms.change + norms.noise * excess * excess) / space.mesh.step(j));
      const bool hides = defect.weighted > estimate::surprising_defect * level;
      result.intervals.push_back(
          {norms.decay(), norms.stagnation(), norms.above_noise(), defect.relative, hides});
      largest = Table::larger(largest, defect.relative);
      hidden = std::max(hidden, hides ? defect.relative : 0);
      // The nodes stay away from a singularity at an end, but the residual there shows it.
      const double factor =
          std::min(quotient(defect.with_ends, level), estimate::slowest_convergence * space.degree);
      slowness.push_back(norms.above_noise() > estimate::surprising_defect ? std::max(factor - 1, 0.0) : 0);
    }
  });
  add(estimate.truncation, changes.largest(comm, [&](std::int64_t j) { return slowness[j]; }));
  estimate.residual = comm.max(largest);
  hidden = std::max(comm.max(hidden), estimate.residual > estimate::small_residual ? estimate.residual : 0);
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    // If all that the nodes saw is zero, the solution has no size to go by.
    estimate.truncation[u] +=
        hidden * (estimate.sizes[u] > 0 ? estimate.sizes[u] : prepared.scaling.unknowns[u]);
  }
}

}  // namespace

Assessment assess(const PreparedProblem& prepared, const Scaling& scaling, SystemData& system,
                  const Fitted& lower, const Fitted& higher) {
  const Comm& comm = prepared.comm;
  const Space& space = *higher.solution.space;
  const Discretization& discretization = system.discretization;
  const Sampler sampler(space, space.degree);
  Assessment result;
  std::vector<double> change;
  Table changes;
  comm.together([&] {
    change = change_between(lower, higher);
    changes = sampler.sizes(change);
    result.sizes = sampler.sizes(higher.solution.coefficients);
  });
  const Rounding rounding(system, prepared.problem, higher);
  Residuals residuals = measure_residuals(discretization, higher.residual,
                                          times_matrix(discretization.matrix(), change), rounding);
  result.stagnation = residuals.whole.stagnation();

  ErrorEstimate& estimate = result.estimate;
  estimate.sizes = result.sizes.largest(comm);
  estimate.truncation = changes.largest(comm);
  estimate.rounding.resize(space.unknowns);
  add(estimate.rounding, higher.last_correction);
  add_noise(rounding, sampler, residuals.observed, estimate);
  for (int u = 0; u < space.unknowns; ++u) {
    result.indistinct.push_back(estimate.sizes[u] <=
                                estimate::indistinct * (estimate.truncation[u] + estimate.rounding[u]));
    estimate.rounding[u] += estimate::evaluation_error * estimate.sizes[u];
  }
  share_sizes_in_arrays(estimate, prepared.problem);
  measure_zeros_by_implied_sizes(estimate, prepared.couplings, scaling.unknowns);
  add(estimate.truncation, changes.largest(comm, [&](std::int64_t j) {
    return std::max(residuals.whole.extrapolation(), residuals.intervals[j].extrapolation()) - 1;
  }));
  add_defects(prepared, discretization, higher, residuals, changes, rounding.unit(), result);
  result.terms = std::move(residuals.terms);
  return result;
}

}  // namespace lsdae::detail
