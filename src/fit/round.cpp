#include "fit/round.hpp"

#include "fit/assessment.hpp"
#include "fit/weights.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

SolutionData solve_system(SystemData& system, Summary::Seconds& seconds,
                          std::vector<double>* residual = nullptr) {
  const KktInput rhs{.residual = system.discretization.rhs()};
  // If the structured QR loses the accuracy, other weights may mend that, and the estimate shows it. Another
  // solver is simply not good enough.
  const KktInput result =
      system.solver.has_structured_qr() ? system.solver.try_solve(rhs) : system.solver.solve(rhs);
  SolutionData solution = system.to_solution(result);
  seconds += solution.summary.seconds;
  if (residual != nullptr) {
    solution.space->comm().together([&] {
      for (const double entry : result.residual) {
        residual->push_back(entry * system.options.kkt_alpha);
      }
    });
  }
  return solution;
}

bool is_finite(const SolutionData& solution) {
  return std::isfinite(solution.space->comm().max(largest_magnitude(solution.coefficients)));
}

}  // namespace

double Round::relative_estimate() const {
  double largest = 0;
  for (const int u : reference.shown) {
    largest = std::max(largest, quotient(estimate[u], sizes[u]));
  }
  return largest;
}

Round run_round(const Task& task, const Layout& layout) {
  const RowWeights weights = row_weights(task, layout);
  const auto reference_system = [&](int degree) {
    Options options = task.reference_options();
    options.node_count = std::min(layout.oversampling * (degree + 1), limits::node_count);
    return discretize(task, layout, weights, options, degree);
  };
  const bool has_modes =
      task.problem.differentiated > 0 && (!task.problem.conditions.empty() || !task.options.check);
  Round round;
  round.system = reference_system(layout.degree);
  const SolutionData lower = solve_system(*round.system, round.seconds);
  const double lower_energy = has_modes ? inverse_step(task, layout, *round.system).energy : 0;
  if (task.needs_own_solution()) {
    round.system.reset();
    round.own = solve_system(
        *discretize(task, layout, weights, task.options, layout.degree + (task.chooses_degree() ? 2 : 0)),
        round.seconds);
  }
  round.system.reset();
  round.system = reference_system(layout.degree + 2);
  std::vector<double> residual;
  round.reference = solve_system(*round.system, round.seconds, &residual);
  if (!is_finite(lower) || !is_finite(round.reference)) {
    return round;
  }

  const Space& space = *round.reference.space;
  const Sampler sampler(space, space.degree);
  if (has_modes) {
    round.weak = find_weak_mode(task, layout, *round.system, sampler, lower_energy,
                                inverse_step(task, layout, *round.system));
  }
  assess(task, layout, sampler, lower, residual, round);
  if (round.own) {
    add_distance(round, *round.own, round.estimate);
  }
  round.is_finite = std::isfinite(largest_magnitude(round.estimate));
  return round;
}

void add_distance(const Round& round, const SolutionData& other, std::vector<double>& estimate) {
  const Space& space = *round.reference.space;
  Table distances;
  space.comm().together([&] {
    distances =
        Sampler(space, space.degree)
            .distances(round.reference.coefficients, Sampler(*other.space, space.degree), other.coefficients);
  });
  // The samples may miss a maximum by a few percent.
  const std::vector<double> largest = distances.largest(space.comm(), [](std::int64_t) { return 1.2; });
  std::ranges::transform(estimate, largest, estimate.begin(), std::plus());
}

void operator+=(Summary::Seconds& sum, const Summary::Seconds& more) {
  sum.assemble += more.assemble;
  sum.factor += more.factor;
  sum.solve += more.solve;
  sum.total += more.total;
}

}  // namespace lsdae::detail
