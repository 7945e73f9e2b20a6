#include "solve/defect.hpp"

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

  double largest(std::int64_t j) {
    const Mesh& mesh = space_.mesh;
    mesh.times(j, 1, taus_, times_);
    // Data may be singular at the very ends, and still have a solution.
    times_.front() = mesh.owns_start() && j == 0 ? times_[1] : times_.front();
    times_.back() =
        mesh.owns_end() && j + 1 == mesh.local_intervals() ? times_[times_.size() - 2] : times_.back();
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

    const std::size_t first = times_[0] == times_[1] ? 1 : 0;
    const std::size_t count = times_.size() - first - (times_.back() == times_[times_.size() - 2] ? 1 : 0);
    double result = 0;
    for (int e = 0; e < space_.unknowns; ++e) {
      result =
          std::max(result, weights_.equations[e] * largest_magnitude(defects_.row(e).subspan(first, count)));
    }
    return result * weights_.intervals[j];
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
      const double defect = (times_for(j) > few ? dense : sparse).largest(j);
      missed.push_back(defect > surprising * round.intervals[j].residual_level);
      worst = std::max(worst, missed.back() ? defect / full_size : 0);
    }
  });
  worst = std::min(task.comm.max(worst), 1.0);
  for (std::size_t u = 0; u < round.estimate.size(); ++u) {
    // If all that the nodes saw is zero, the solution has no size to go by.
    round.estimate[u] += worst * (round.sizes[u] > 0 ? round.sizes[u] : round.units.unknowns[u]);
  }
  return missed;
}

}  // namespace lsdae::detail
