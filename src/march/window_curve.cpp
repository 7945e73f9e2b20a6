#include "march/window_curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

using Terms = std::array<double, limits::degree + 2>;

/// P_i(2 tau - 1) for i from 0 to `degree`.
void tabulate(double tau, int degree, double* values) {
  values[0] = 1;
  values[1] = 2 * tau - 1;
  for (int i = 1; i < degree; ++i) {
    values[i + 1] = ((2 * i + 1) * values[1] * values[i] - i * values[i - 1]) / (i + 1);
  }
}

/// Replaces a Legendre series by `factor` times its derivative by tau.
void differentiate(std::span<double> series, double factor) {
  std::array<double, 2> sums{};
  for (std::size_t i = series.size(); i-- > 0;) {
    sums[i % 2] += std::exchange(series[i], factor * 2 * static_cast<double>(2 * i + 1) * sums[(i + 1) % 2]);
  }
}

}  // namespace

WindowCurve::WindowCurve(BlockShape shape, double start, double step, std::span<const double> values,
                         double slope)
    : WindowCurve(shape) {
  numbers_[0] = start;
  numbers_[1] = step;
  for (int u = 0; u < shape.unknowns; ++u) {
    numbers_[2 + shape.first_column(u)] = values[u];
    if (u < shape.differentiated) {
      numbers_[3 + shape.first_column(u)] = slope * step;
    }
  }
}

void WindowCurve::assign(double start, double step, const double* c) {
  numbers_[0] = start;
  numbers_[1] = step;
  std::copy_n(c, shape_.columns(), numbers_.begin() + 2);
}

double WindowCurve::differentiated_value(int unknown, const double* legendre) const {
  const double* const series = series_of(unknown);
  double sum = 0;
  for (int i = shape_.degree - 1; i > 0; --i) {
    sum += series[i] * (legendre[i + 1] - legendre[i - 1]) / (4 * i + 2);
  }
  return sum + series[0] * (legendre[1] + 1) / 2 + coefficients_of(unknown)[0];
}

void WindowCurve::taylor(double t, int order, std::span<double> coefficients) const {
  const auto terms = static_cast<std::size_t>(shape_.degree);
  Terms legendre;
  tabulate((t - start()) / step(), shape_.degree, legendre.data());
  for (int u = 0; u < shape_.unknowns; ++u) {
    double* const out = &coefficients[u * (order + 1)];
    Terms memory;
    const std::span<double> series(memory.data(), terms);
    std::copy_n(series_of(u), terms, series.begin());
    int j = 0;
    if (u < shape_.differentiated) {
      out[j++] = differentiated_value(u, legendre.data());
      std::ranges::transform(series, series.begin(), [&](double term) { return term / step(); });
    }
    for (; j <= order; ++j) {
      out[j] = dot(series, legendre);
      differentiate(series, 1 / (step() * (j + 1)));
    }
  }
}

void WindowCurve::predict(const WindowBasis& basis, double from, double length, double* c,
                          std::vector<double>& table) const {
  const int terms = shape_.degree;
  const int nodes = basis.nodes();
  const double first = (from - start()) / step();
  const double span = length / step();
  // A row for each node, and then one for the start.
  table.resize((nodes + 1) * (terms + 1));
  const auto row = [&](int p) { return table.data() + p * (terms + 1); };
  for (int p = 0; p <= nodes; ++p) {
    tabulate(first + span * basis.taus()[p], terms, row(p));
  }
  const double* const farthest = row(nodes - 1);
  for (int u = 0; u < shape_.unknowns; ++u) {
    const double* const series = series_of(u);
    int kept = terms;
    if (first + span * basis.taus()[nodes - 1] > 1) {
      const auto pair_at = [&](int i) {
        return std::abs(series[i] * farthest[i]) + std::abs(series[i + 1] * farthest[i + 1]);
      };
      kept = 1;
      for (int i = 2; i + 1 < terms; ++i) {
        kept = pair_at(i) < pair_at(kept) ? i : kept;
      }
    }
    // The terms that are cut keep their value at the start.
    double rest = 0;
    for (int i = kept; i < terms; ++i) {
      rest += series[i] * row(nodes)[i];
    }
    double* out = c + basis.first_column(u);
    const bool is_differentiated = u < shape_.differentiated;
    if (is_differentiated) {
      *out++ = differentiated_value(u, row(nodes));
    }
    Terms values;
    for (int p = 0; p < nodes; ++p) {
      const double weight =
          basis.root_weights()[p] * basis.root_weights()[p] * (is_differentiated ? span : 1);
      values[p] = weight * (rest + dot({series, static_cast<std::size_t>(kept)},
                                       {row(p), static_cast<std::size_t>(kept)}));
    }
    for (int i = 0; i < basis.degree; ++i) {
      out[i] = i < kept ? (2 * i + 1) * dot(basis.plain().row(i).first(nodes), values) : 0;
    }
  }
}

Problem linearized_on(const Problem& problem, const WindowCurve& curve) {
  Problem part = problem;
  part.start = std::min(curve.start(), curve.start() + curve.step());
  part.end = std::max(curve.start(), curve.start() + curve.step());
  part.breakpoints.clear();
  return linearized(part, std::make_shared<WindowCurve>(curve));
}

}  // namespace lsdae::detail
