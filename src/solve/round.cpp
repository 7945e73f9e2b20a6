#include "solve/round.hpp"

#include "solve/residuals.hpp"
#include "solve/rounding.hpp"

namespace lsdae::detail {
namespace {

/// The factor on the largest response to random rounding errors.
constexpr double rounding_safety = 3;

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

/// The estimate of one round, from both solutions and the residuals.
class Assessment {
 public:
  Assessment(const Task& task, const Layout& layout, const Sampler& sampler, const SolutionData& lower,
             std::span<const double> residual, Round& round)
      : task_(task),
        layout_(layout),
        sampler_(sampler),
        round_(round),
        space_(*round.reference.space),
        x_(round.reference.coefficients),
        rounding_(*round.system, x_) {
    std::vector<double> change;
    task.comm.together([&] {
      change = difference(space_, x_, lower);
      sizes_ = sampler.sizes(x_);
      changes_ = sampler.sizes(change);
    });
    const Discretization& discretization = round.system->discretization;
    residuals_ =
        measure_residuals(discretization, residual, times_matrix(discretization.matrix(), change), rounding_);
  }

  void run() {
    const Comm& comm = task_.comm;
    round_.sizes = sizes_.largest(comm);
    round_.estimate = changes_.largest(comm, [&](std::int64_t j) {
      return std::max(residuals_.whole.extrapolation(), residuals_.intervals[j].extrapolation());
    });
    round_.stagnates = residuals_.whole.stagnation() > 1.5;
    const std::vector<double> noise = rounding_response();
    const std::vector<double> change = changes_.largest(comm);
    std::vector<bool> uncertain;
    for (int u = 0; u < space_.unknowns; ++u) {
      round_.estimate[u] += noise[u];
      uncertain.push_back(round_.sizes[u] <= 4 * (change[u] + noise[u]));
    }
    choose_units(uncertain);
    measure_zeros_by_implied_sizes(uncertain, noise);
    for (int u = 0; u < space_.unknowns; ++u) {
      round_.rounding = std::max(round_.rounding, quotient(noise[u], round_.sizes[u]));
    }
    comm.together([&] { describe_intervals(); });
  }

 private:
  /// One sample is enough while truncation dominates. Otherwise it may be small by chance.
  std::vector<double> rounding_response() {
    std::vector<double> largest(space_.unknowns);
    for (int seed = 1; seed <= 3; ++seed) {
      const std::vector<double> response = rounding_.response(sampler_, residuals_.observed, seed);
      bool matters = false;
      for (int u = 0; u < space_.unknowns; ++u) {
        largest[u] = Table::larger(largest[u], rounding_safety * response[u]);
        matters = matters || 10 * largest[u] > round_.estimate[u];
      }
      if (!matters) {
        break;
      }
    }
    return largest;
  }

  void choose_units(const std::vector<bool>& uncertain) {
    const Envelope& envelope =
        round_.weak && round_.weak->envelope ? *round_.weak->envelope : layout_.envelope;
    const auto within = [&](std::int64_t j) { return 1 / envelope.size(j); };
    round_.units = measured_units(
        task_, {sizes_.largest(task_.comm, within), residuals_.terms.largest(task_.comm, within)}, uncertain,
        layout_.units);
  }

  /// An unknown counts as zero only at the level of rounding. A merely small one is measured by its own size.
  void measure_zeros_by_implied_sizes(const std::vector<bool>& uncertain, const std::vector<double>& noise) {
    const std::vector<double> implied = implied_sizes(task_, round_.sizes, uncertain);
    const bool at_floor = residuals_.whole.above_noise() < 10;
    for (int u = 0; u < space_.unknowns; ++u) {
      const double size = round_.sizes[u];
      if (uncertain[u] && (size <= 1e-14 * implied[u] || (at_floor && size <= 4 * noise[u]))) {
        round_.sizes[u] = std::max(size, implied[u]);
      }
    }
  }

  void describe_intervals() {
    const Envelope& envelope =
        round_.weak && round_.weak->envelope ? *round_.weak->envelope : layout_.envelope;
    for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
      const ResidualNorms& norms = residuals_.intervals[j];
      double truncation = 0;
      for (int u = 0; u < space_.unknowns; ++u) {
        truncation = std::max(truncation, tail(space_, x_, j, u) / round_.units.unknowns[u]);
      }
      round_.intervals.push_back(
          {truncation / envelope.size(j) * std::max(1.0, norms.stagnation()), norms.decay(),
           norms.above_noise(),
           std::sqrt((norms.residual + norms.change + norms.noise) / space_.mesh.step(j))});
    }
  }

  const Task& task_;
  const Layout& layout_;
  const Sampler& sampler_;
  Round& round_;
  const Space& space_;
  std::span<const double> x_;
  Rounding rounding_;
  Table sizes_;
  Table changes_;
  Residuals residuals_;
};

}  // namespace

Round run_round(const Task& task, const Layout& layout) {
  const Options options = task.reference_options();
  const bool has_modes = !task.problem.conditions.empty() && task.problem.differentiated > 0;
  Round round;
  round.system = discretize(task, layout, options, layout.degree);
  const SolutionData lower = solve_system(*round.system, round.seconds);
  const double lower_energy = has_modes ? inverse_step(task, layout, *round.system).energy : 0;
  if (task.needs_own_solution()) {
    round.system.reset();
    round.own =
        solve_system(*discretize(task, layout, task.options, layout.degree + (task.chooses_degree() ? 2 : 0)),
                     round.seconds);
  }
  round.system.reset();
  round.system = discretize(task, layout, options, layout.degree + 2);
  std::vector<double> residual;
  round.reference = solve_system(*round.system, round.seconds, &residual);
  if (!is_finite(lower) || !is_finite(round.reference)) {
    return round;
  }

  const Space& space = *round.reference.space;
  const Sampler sampler(space, space.degree);
  if (has_modes) {
    round.weak = find_weak_mode(layout, *round.system, sampler, lower_energy,
                                inverse_step(task, layout, *round.system));
  }
  Assessment(task, layout, sampler, lower, residual, round).run();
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
