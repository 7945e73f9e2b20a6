#include "fit/defect.hpp"

#include "problem/validate.hpp"
#include "problem/vector_samples.hpp"

namespace lsdae::detail {
namespace {

/// At least this many times are tried over the whole interval.
constexpr double fewest_times = 1024;
/// A polynomial residual is larger at the ends than at the nodes, but not by this much.
constexpr double surprising = 100;

/// The largest weighted residual at equally spaced points of an interval.
class DefectMeter {
 public:
  DefectMeter(const Task& task, const Round& round, int points)
      : problem_(task.problem),
        weights_(round.system->discretization.weights()),
        space_(*round.reference.space),
        x_(round.reference.coefficients),
        taus_(equally_spaced(points)),
        table_(space_, taus_),
        values_(space_.unknowns, points),
        defects_(space_.unknowns, points) {}

  struct Defect {
    double anywhere = 0;
    /// Without the two ends of the whole interval, where data may be singular and still have a solution.
    double inside = 0;
  };

  Defect largest(std::int64_t j) {
    const Mesh& mesh = space_.mesh;
    mesh.times(j, 1, taus_, times_);
    forcing_.take(forcing_of(problem_), times_);
    for (int u = 0; u < space_.unknowns; ++u) {
      std::copy_n(forcing_.of(u), times_.size(), defects_.row(u).begin());
      table_.values(x_, j, u, values_.row(u));
    }
    subtract(value_matrix_of(problem_));
    for (int u = 0; u < space_.differentiated; ++u) {
      table_.derivatives(x_, j, u, values_.row(u));
    }
    subtract(derivative_matrix_of(problem_));

    const std::size_t first = mesh.owns_start() && j == 0 ? 1 : 0;
    const std::size_t end = times_.size() - (mesh.owns_end() && j + 1 == mesh.local_intervals() ? 1 : 0);
    Defect result;
    for (int e = 0; e < space_.unknowns; ++e) {
      const std::span<const double> row = defects_.row(e);
      result.anywhere = std::max(result.anywhere, weights_.of(j, e) * largest_magnitude(row));
      result.inside =
          std::max(result.inside, weights_.of(j, e) * largest_magnitude(row.subspan(first, end - first)));
    }
    return result;
  }

 private:
  static std::vector<double> equally_spaced(int count) {
    std::vector<double> taus(count);
    for (int i = 0; i < count; ++i) {
      taus[i] = static_cast<double>(i) / (count - 1);
    }
    return taus;
  }

  void subtract(const Coefficient& coefficient) {
    coefficient.sample(times_, samples_);
    const double* varying = samples_.values.data();
    for (const Entry& entry : samples_.entries) {
      const std::span<const double> factor = values_.row(entry.column);
      const std::span<double> defect = defects_.row(entry.row);
      for (std::size_t i = 0; i < defect.size(); ++i) {
        defect[i] -= (entry.constant ? *entry.constant : varying[i]) * factor[i];
      }
      varying += entry.constant ? 0 : defect.size();
    }
  }

  const Problem& problem_;
  const RowWeights& weights_;
  const Space& space_;
  std::span<const double> x_;
  std::vector<double> taus_;
  Tabulation table_;
  Matrix values_;
  Matrix defects_;
  std::vector<double> times_;
  Samples samples_;
  VectorSamples forcing_;
};

}  // namespace

std::vector<bool> check_between_nodes(const Task& task, const Layout& layout, Round& round) {
  const Mesh& mesh = round.reference.space->mesh;
  const double full_size = layout.row_size();
  std::vector<bool> missed;
  std::vector<double> factors;
  double worst = 0;
  task.comm.together([&] {
    constexpr int few = 17;
    const auto times_for = [&](std::int64_t j) { return fewest_times * mesh.step(j) / task.length(); };
    double most = few;
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      most = std::max(most, times_for(j));
    }
    DefectMeter sparse(task, round, few);
    DefectMeter dense(task, round, static_cast<int>(most) + 1);
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      const auto [anywhere, inside] = (times_for(j) > few ? dense : sparse).largest(j);
      const IntervalState& state = round.intervals[j];
      missed.push_back(inside > surprising * state.residual_level);
      worst = std::max(worst, missed.back() ? inside / full_size : 0);
      // At a singularity such as that of sqrt(t), the error falls so slowly with the degree that it is up to
      // some N times the change. The nodes stay away from there, but the defect shows it.
      const double factor = std::min(quotient(anywhere, state.residual_level), 4.0 * layout.degree + 8);
      factors.push_back(state.above_noise > surprising ? factor : 0);
    }
  });
  worst = std::min(task.comm.max(worst), 1.0);
  const std::vector<double> slow =
      round.changes.largest(task.comm, [&](std::int64_t j) { return std::max(factors[j] - 1, 0.0); });
  for (std::size_t u = 0; u < round.estimate.size(); ++u) {
    // If all that the nodes saw is zero, the solution has no size to go by.
    round.estimate[u] += slow[u] + worst * (round.sizes[u] > 0 ? round.sizes[u] : round.units.unknowns[u]);
  }
  return missed;
}

}  // namespace lsdae::detail
