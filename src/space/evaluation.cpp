#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>
#include <numeric>

#include "space/solution_data.hpp"

namespace lsdae::detail {
namespace {

/// The series of d/dtau, from a Chebyshev series in 2 tau - 1.
std::vector<double> differentiate(const std::vector<double>& series) {
  std::vector<double> result(series.size() + 1);
  for (int j = static_cast<int>(series.size()) - 1; j >= 1; --j) {
    result[j - 1] = result[j + 1] + 4 * j * series[j];
  }
  result[0] /= 2;
  return result;
}

double clenshaw(std::span<const double> series, double x) {
  double next = 0;
  double after = 0;
  for (std::size_t j = series.size() - 1; j >= 1; --j) {
    after = std::exchange(next, series[j] + 2 * x * next - after);
  }
  return series[0] + x * next - after;
}

/// Evaluates at times that this rank owns. Successive times mostly share an interval, whose Chebyshev series
/// are kept.
class LocalEvaluator {
 public:
  LocalEvaluator(const SolutionData& solution, bool derivatives)
      : solution_(solution),
        space_(*solution.space),
        derivatives_(derivatives),
        plain_(space_.basis.plain.to_chebyshev()),
        integrated_(space_.basis.integrated.to_chebyshev()) {}

  void append(double t, std::vector<double>& out) {
    const std::int64_t j = space_.mesh.locate(t);
    if (j != interval_) {
      interval_ = j;
      series_.clear();
      for (const int unknown : solution_.shown) {
        series_.push_back(series_of(unknown));
      }
    }
    const double x = 2 * (t - space_.mesh.points()[j]) / space_.mesh.step(j) - 1;
    for (const std::vector<double>& series : series_) {
      out.push_back(clenshaw(series, x));
    }
  }

 private:
  [[nodiscard]] std::vector<double> series_of(int unknown) const {
    const auto piece = space_.piece<const double>(solution_.coefficients, interval_, unknown);
    const double h = space_.mesh.step(interval_);
    const auto scaled = [](std::vector<double> series, double factor) {
      for (double& term : series) {
        term *= factor;
      }
      return series;
    };
    if (unknown < space_.differentiated) {
      return derivatives_ ? plain_ * piece.subspan(1) : scaled(integrated_ * piece, h);
    }
    return derivatives_ ? scaled(differentiate(plain_ * piece), 1 / h) : plain_ * piece;
  }

  const SolutionData& solution_;
  const Space& space_;
  bool derivatives_;
  Matrix plain_;
  Matrix integrated_;
  std::int64_t interval_ = -1;
  std::vector<std::vector<double>> series_;
};

/// A caller's own a + i (b - a) / n may pass b by a rounding error.
double within(const Mesh& mesh, double t) {
  const double slack = 1e-15 * std::max(std::abs(mesh.start()), std::abs(mesh.end()));
  if (std::isnan(t) || t < mesh.start() - slack || t > mesh.end() + slack) {
    throw InvalidInput(
        fmt::format("the time {} is outside the interval [{}, {}]", t, mesh.start(), mesh.end()));
  }
  return std::clamp(t, mesh.start(), mesh.end());
}

}  // namespace

std::vector<double> evaluate(const SolutionData& solution, std::span<const double> times, bool derivatives) {
  const Mesh& mesh = solution.space->mesh;
  const Comm& comm = mesh.comm();
  const std::size_t width = solution.shown.size();

  std::vector<int> counts(comm.size());
  std::vector<std::size_t> places;
  std::vector<double> by_owner;
  std::vector<double> result;
  comm.together([&] {
    for (const double t : times) {
      ++counts[mesh.owner(within(mesh, t))];
    }
    std::vector<std::size_t> next(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), std::size_t{0});
    by_owner.resize(times.size());
    for (const double t : times) {
      places.push_back(next[mesh.owner(t)]++);
      by_owner[places.back()] = within(mesh, t);
    }
    result.resize(times.size() * width);
  });

  const std::vector<double> asked = comm.exchange(by_owner, counts);
  std::vector<double> answers;
  comm.together([&] {
    LocalEvaluator evaluator(solution, derivatives);
    answers.reserve(asked.size() * width);
    for (const double t : asked) {
      evaluator.append(t, answers);
    }
  });
  for (int& count : counts) {
    count = static_cast<int>(count * width);
  }
  const std::vector<double> answered = comm.exchange(answers, counts);
  for (std::size_t i = 0; i < times.size(); ++i) {
    std::copy_n(answered.data() + places[i] * width, width, result.data() + i * width);
  }
  return result;
}

}  // namespace lsdae::detail
