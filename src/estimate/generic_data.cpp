#include "estimate/generic_data.hpp"

#include "estimate/constants.hpp"
#include "space/table.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

/// A polynomial on each stretch between irregular times that is flat at them, and at most 1.
double bump(const std::vector<double>& irregular_times, double start, double end, double t) {
  const auto next = std::ranges::upper_bound(irregular_times, t);
  const bool flat_left = next != irregular_times.begin();
  const bool flat_right = next != irregular_times.end();
  const double left = flat_left ? *(next - 1) : start;
  const double right = flat_right ? *next : end;
  const double s = right > left ? (t - left) / (right - left) : 0;
  return std::pow((flat_left ? s : 1) * (flat_right ? 1 - s : 1) * (flat_left && flat_right ? 4 : 1),
                  estimate::generic_flatness);
}

/// For each local row, the factor that takes its residual to one relative to its terms. On a short interval,
/// the term |A| size / h is the largest.
std::vector<double> relative_factors(const PreparedProblem& prepared, const Scaling& scaling,
                                     const CoefficientSizes& sizes, const Discretization& discretization) {
  const Mesh& mesh = discretization.space()->mesh;
  const double row_size = discretization.weights().row_size;
  std::vector<double> durations(prepared.problem.unknowns);
  for (const auto& [e, u, size] : sizes.derivative_matrix) {
    durations[e] =
        std::min(durations[e] + scaling.equations[e] * size * scaling.unknowns[u], prepared.length());
  }
  std::vector<double> factors;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    const double h = mesh.step(j);
    const double size = row_size * std::sqrt(h) * discretization.weights().of_interval(j);
    for (int node = 0; node < discretization.collocation().count(); ++node) {
      for (const double duration : durations) {
        factors.push_back(1 / (size * (1 + duration / h)));
      }
    }
  }
  factors.resize(discretization.matrix().local_rows(), 1 / (row_size * std::sqrt(prepared.length())));
  return factors;
}

/// What rounding leaves of the relative residual of a large solution, as an ill-conditioned problem has.
double rounding_in(const Discretization& discretization, std::span<const double> x,
                   std::span<const double> factors) {
  const Comm& comm = discretization.space()->comm();
  std::vector<double> terms;
  comm.together([&] { terms.resize(discretization.matrix().local_block_rows()); });
  discretization.matrix().multiply_magnitudes(x, terms);
  std::ranges::transform(terms, factors, terms.begin(), std::multiplies());
  return estimate::evaluation_error * std::sqrt(comm.sum(dot(terms, terms)));
}

}  // namespace

Problem with_generic_data(const PreparedProblem& prepared, const Mesh& mesh, const RowWeights& weights,
                          int seed) {
  const RandomField random = RandomField(2).part(seed);
  std::uint64_t drawn = 0;
  const auto generic = [&] {
    const double value = random(drawn++);
    return weights.row_size * (std::copysign(0.5, value) + value / 2);
  };
  Problem problem = prepared.problem;
  std::vector<double> forcing(problem.unknowns);
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    for (int e = 0; e < problem.unknowns; ++e) {
      forcing[e] = std::max(forcing[e], weights.of(j, e) / weights.of_interval(j));
    }
  }
  mesh.comm().max(forcing);
  for (double& value : forcing) {
    value = generic() / value;
  }
  // Without a diagnosis, conditions may repeat the constraints at an end. Zero agrees with those.
  const bool is_diagnosed = prepared.options.check;
  const std::vector<double> times =
      is_diagnosed ? prepared.irregular_times : std::vector{problem.start, problem.end};
  problem.forcing = times.empty()
                        ? MatrixFunction::constant(forcing)
                        : [forcing, times, start = problem.start, end = problem.end](double t, Values q) {
                            const double factor = bump(times, start, end, t);
                            for (int e = 0; e < std::ssize(forcing); ++e) {
                              q[e] = factor * forcing[e];
                            }
                          };
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    const double weight = weights.conditions[i] / std::sqrt(prepared.length());
    problem.conditions[i].value = is_diagnosed && weight > 0 ? generic() / weight : 0;
  }
  return problem;
}

bool leaves_no_generic_residual(const PreparedProblem& prepared, const Scaling& scaling,
                                const CoefficientSizes& sizes, SystemData& system) {
  const Comm& comm = prepared.comm;
  Discretization& discretization = system.discretization;
  std::vector<double> factors;
  comm.together([&] { factors = relative_factors(prepared, scaling, sizes, discretization); });
  // Gram-Schmidt on the residuals: what is left of one is that of the best combination so far.
  std::vector<std::vector<double>> directions;
  for (int seed = 0; seed <= std::min(prepared.solvability_conditions, estimate::most_surplus_conditions);
       ++seed) {
    discretization.set_data(
        with_generic_data(prepared, discretization.space()->mesh, discretization.weights(), seed));
    const KktInput result = system.solver.solve_roughly({.residual = discretization.rhs()});
    std::vector<double> rest;
    comm.together([&] {
      std::ranges::transform(result.residual, factors, std::back_inserter(rest), std::multiplies());
    });
    for (const std::vector<double>& direction : directions) {
      const double share = comm.sum(dot(direction, rest)) / comm.sum(dot(direction, direction));
      std::ranges::transform(rest, direction, rest.begin(),
                             [&](double r, double d) { return r - share * d; });
    }
    const double residual = system.options.kkt_alpha * std::sqrt(comm.sum(dot(rest, rest)));
    if (residual <= estimate::generic_residual ||
        (residual <= estimate::generic_noise &&
         residual <= rounding_in(discretization, result.coefficients, factors))) {
      return true;
    }
    directions.push_back(std::move(rest));
  }
  return false;
}

}  // namespace lsdae::detail
