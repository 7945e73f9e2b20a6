#include "space/solution_curve.hpp"

#include <algorithm>

#include "parallel/memory.hpp"
#include "polynomial/nodes.hpp"

namespace lsdae::detail {
namespace {

/// The values of all ranks, in their order.
std::vector<double> concatenated(const Comm& comm, std::span<const double> local) {
  if (comm.size() == 1) {
    return {local.begin(), local.end()};
  }
  const std::int64_t count = comm.count(std::ssize(local));
  const std::int64_t first = comm.count_before(std::ssize(local));
  require_memory(comm, 2.0 * sizeof(double) * static_cast<double>(count));
  std::vector<double> all;
  comm.together([&] { all.resize(count); });
  std::ranges::copy(local, all.begin() + first);
  comm.sum(all);
  return all;
}

/// A Chebyshev series and its derivative at x, by Clenshaw's recurrence.
std::pair<double, double> value_and_slope(std::span<const double> series, double x) {
  double next = 0;
  double after = 0;
  double next_slope = 0;
  double after_slope = 0;
  for (std::size_t n = series.size() - 1; n > 0; --n) {
    after_slope = std::exchange(next_slope, 2 * next + 2 * x * next_slope - after_slope);
    after = std::exchange(next, series[n] + 2 * x * next - after);
  }
  return {series[0] + x * next - after, next + x * next_slope - after_slope};
}

/// Replaces a Chebyshev series by `factor` times its derivative.
void differentiate(std::vector<double>& series, double factor) {
  double next = 0;
  double after = 0;
  for (std::size_t n = series.size(); n-- > 0;) {
    const double lower = after + 2 * static_cast<double>(n) * factor * series[n];
    series[n] = n == 0 ? next / 2 : next;
    after = std::exchange(next, lower);
  }
}

}  // namespace

SolutionCurve::SolutionCurve(const SolutionData& solution)
    : unknowns_(solution.space->unknowns), terms_(solution.space->degree + 1) {
  const Space& space = *solution.space;
  const Mesh& mesh = space.mesh;
  std::vector<double> local;
  space.comm().together([&] {
    const Matrix plain = space.basis.plain.to_chebyshev();
    const Matrix integrated = space.basis.integrated.to_chebyshev();
    for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
      for (int u = 0; u < space.unknowns; ++u) {
        const bool is_differentiated = u < space.differentiated;
        std::vector<double> terms =
            (is_differentiated ? integrated : plain) * space.piece<const double>(solution.coefficients, j, u);
        terms.resize(terms_);
        const double factor = is_differentiated ? mesh.step(j) : 1;
        std::ranges::transform(terms, std::back_inserter(local), [&](double term) { return factor * term; });
      }
    }
  });
  series_ = concatenated(space.comm(), local);
  points_ = concatenated(space.comm(), mesh.points().first(mesh.local_intervals()));
  points_.push_back(mesh.end());
}

std::pair<std::size_t, double> SolutionCurve::locate(double t) const {
  const std::size_t j = std::upper_bound(points_.begin() + 1, points_.end() - 1, t) - points_.begin() - 1;
  return {j, std::clamp(2 * (t - points_[j]) / (points_[j + 1] - points_[j]) - 1, -1.0, 1.0)};
}

void SolutionCurve::taylor(double t, int order, std::span<double> coefficients) const {
  const auto [j, x] = locate(t);
  std::vector<double> terms;
  for (std::size_t u = 0; u < unknowns_; ++u) {
    terms.assign(series(j, u).begin(), series(j, u).end());
    for (int i = 0; i <= order; ++i) {
      coefficients[u * (order + 1) + i] = value_and_slope(terms, x).first;
      differentiate(terms, 2 / (points_[j + 1] - points_[j]) / (i + 1));
    }
  }
}

void SolutionCurve::evaluate(std::span<const double> times, std::span<double> values,
                             std::span<double> derivatives) const {
  for (std::size_t p = 0; p < times.size(); ++p) {
    const auto [j, x] = locate(times[p]);
    for (std::size_t u = 0; u < unknowns_; ++u) {
      const auto [value, slope] = value_and_slope(series(j, u), x);
      const std::size_t i = u * times.size() + p;
      values[i] = value;
      if (i < derivatives.size()) {
        derivatives[i] = 2 * slope / (points_[j + 1] - points_[j]);
      }
    }
  }
}

std::vector<double> interpolate(const Space& space, const Curve& curve) {
  const Rule rule = gauss_rule(space.degree);
  const Matrix legendre = space.basis.plain.quick_table(rule.nodes);
  const std::size_t nodes = rule.nodes.size();
  std::vector<double> coefficients(space.local_size());
  std::vector<double> values(space.unknowns * (nodes + 1));
  std::vector<double> derivatives(space.differentiated * (nodes + 1));
  std::vector<double> times;
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    space.mesh.times(j, 1, rule.nodes, times);
    times.push_back(space.mesh.time(j, 0));
    curve.evaluate(times, values, derivatives);
    for (int u = 0; u < space.unknowns; ++u) {
      const std::span<double> piece = space.piece<double>(coefficients, j, u);
      const bool is_differentiated = u < space.differentiated;
      const double* const samples = (is_differentiated ? derivatives : values).data() + u * (nodes + 1);
      for (int n = 0; n < space.degree; ++n) {
        for (std::size_t p = 0; p < nodes; ++p) {
          piece.last(space.degree)[n] += (2 * n + 1) * rule.weights[p] * legendre.row(n)[p] * samples[p];
        }
      }
      piece[0] = is_differentiated ? values[u * (nodes + 1) + nodes] / space.mesh.step(j) : piece[0];
    }
  }
  return coefficients;
}

}  // namespace lsdae::detail
