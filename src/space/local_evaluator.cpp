#include "space/local_evaluator.hpp"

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

}  // namespace

LocalEvaluator::LocalEvaluator(const SolutionData& solution, std::span<const int> unknowns, bool derivatives)
    : solution_(solution),
      space_(*solution.space),
      unknowns_(unknowns),
      derivatives_(derivatives),
      plain_(space_.basis.plain.to_chebyshev()),
      integrated_(space_.basis.integrated.to_chebyshev()),
      series_(space_.degree + 1, static_cast<int>(unknowns.size())) {}

void LocalEvaluator::enter(std::int64_t interval) {
  interval_ = interval;
  const double h = space_.mesh.step(interval);
  for (int i = 0; i < series_.columns(); ++i) {
    const auto piece = space_.piece<const double>(solution_.coefficients, interval, unknowns_[i]);
    std::vector<double> series;
    double factor = 1;
    if (unknowns_[i] < space_.differentiated) {
      series = derivatives_ ? plain_ * piece.subspan(1) : integrated_ * piece;
      factor = derivatives_ ? 1 : h;
    } else {
      series = derivatives_ ? differentiate(plain_ * piece) : plain_ * piece;
      factor = derivatives_ ? 1 / h : 1;
    }
    for (int term = 0; term < std::ssize(series); ++term) {
      series_(term, i) = factor * series[term];
    }
  }
}

void LocalEvaluator::append(double t, std::vector<double>& out) {
  const std::span<const double> points = space_.mesh.points();
  if (interval_ < 0 || t < points[interval_] || t >= points[interval_ + 1]) {
    enter(space_.mesh.locate(t));
  }
  // Clenshaw's recurrence.
  const double x = 2 * (t - points[interval_]) / space_.mesh.step(interval_) - 1;
  next_.assign(unknowns_.size(), 0);
  after_.assign(unknowns_.size(), 0);
  for (int term = space_.degree; term >= 0; --term) {
    const double factor = term > 0 ? 2 * x : x;
    for (int i = 0; i < series_.columns(); ++i) {
      after_[i] = series_(term, i) + factor * next_[i] - after_[i];
    }
    next_.swap(after_);
  }
  out.insert(out.end(), next_.begin(), next_.end());
}

}  // namespace lsdae::detail
