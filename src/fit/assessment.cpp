#include "fit/assessment.hpp"

#include "estimate/residuals.hpp"
#include "estimate/rounding.hpp"
#include "scaling/couplings.hpp"

namespace lsdae::detail {
namespace {

/// The factor on the largest response to random rounding errors.
constexpr double rounding_safety = 3;
/// What storing and evaluating a solution may cost, relative to its size.
constexpr double evaluation_error = 4e-15;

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
      round.changes = sampler.sizes(change);
    });
    const Discretization& discretization = round.system->discretization;
    residuals_ =
        measure_residuals(discretization, residual, times_matrix(discretization.matrix(), change), rounding_);
  }

  void run() {
    const Comm& comm = task_.comm;
    round_.sizes = sizes_.largest(comm);
    round_.estimate = round_.changes.largest(comm, [&](std::int64_t j) {
      return std::max(residuals_.whole.extrapolation(), residuals_.intervals[j].extrapolation());
    });
    round_.stagnates = residuals_.whole.stagnation() > 1.5;
    // A condition on a derivative of high order also holds its mode weakly, and yet well enough.
    if (round_.weak && !round_.weak->envelope && !round_.weak->is_free && !round_.stagnates) {
      round_.weak.reset();
    }
    round_.is_near_floor = residuals_.whole.above_noise() < 1000;
    const std::vector<double> noise = rounding_response();
    const std::vector<double> change = round_.changes.largest(comm);
    std::vector<bool> uncertain;
    for (int u = 0; u < space_.unknowns; ++u) {
      round_.estimate[u] += noise[u] + evaluation_error * round_.sizes[u];
      uncertain.push_back(round_.sizes[u] <= 4 * (change[u] + noise[u]));
    }
    choose_units(uncertain);
    measure_zeros_by_implied_sizes(uncertain, noise);
    for (int u = 0; u < space_.unknowns; ++u) {
      round_.rounding = std::max(round_.rounding, quotient(noise[u], round_.sizes[u]));
      if (round_.weak) {
        // Both solutions may lack the mode alike.
        round_.estimate[u] = std::max(round_.estimate[u], round_.sizes[u]);
      }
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

  [[nodiscard]] const Envelope& next_envelope() const {
    return round_.weak && round_.weak->envelope ? *round_.weak->envelope : layout_.envelope;
  }

  void choose_units(const std::vector<bool>& uncertain) {
    const Envelope& envelope = next_envelope();
    Units units{sizes_.largest(task_.comm, [&](std::int64_t j) { return 1 / envelope.size(j); }),
                residuals_.terms.largest(
                    task_.comm, [&](std::int64_t j) { return layout_.envelope.size(j) / envelope.size(j); })};
    std::ranges::transform(units.equations, round_.system->discretization.weights().equations,
                           units.equations.begin(), std::divides());
    round_.units = measured_units(task_, std::move(units), uncertain, layout_.units);
  }

  /// An unknown counts as zero only at the level of rounding. A merely small one is measured by its own size.
  void measure_zeros_by_implied_sizes(const std::vector<bool>& uncertain, const std::vector<double>& noise) {
    const std::vector<double> implied = implied_sizes(task_.couplings, round_.sizes, uncertain);
    const bool at_floor = residuals_.whole.above_noise() < 10;
    for (int u = 0; u < space_.unknowns; ++u) {
      const double size = round_.sizes[u];
      if (uncertain[u] && (size <= 1e-14 * implied[u] || (at_floor && size <= 4 * noise[u]))) {
        round_.sizes[u] = std::max(size, implied[u]);
      }
    }
  }

  void describe_intervals() {
    for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
      const ResidualNorms& norms = residuals_.intervals[j];
      double truncation = 0;
      for (int u = 0; u < space_.unknowns; ++u) {
        const double unit = round_.units.unknowns[u];
        const double size = std::min(unit * next_envelope().size(j), std::max(unit, round_.sizes[u]));
        truncation = std::max(truncation, tail(space_, x_, j, u) / size);
      }
      round_.intervals.push_back(
          {truncation * std::max(1.0, norms.stagnation()), norms.decay(), norms.above_noise(),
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

  Residuals residuals_;
};

}  // namespace

void assess(const Task& task, const Layout& layout, const Sampler& sampler, const SolutionData& lower,
            std::span<const double> residual, Round& round) {
  Assessment(task, layout, sampler, lower, residual, round).run();
}

}  // namespace lsdae::detail
