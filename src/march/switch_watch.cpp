#include "march/switch_watch.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

/// The search looks at so many equal parts of the window, and at so many halvings of the first part.
constexpr int parts = 64;
constexpr int halvings = 24;
/// A crossing this far beyond the end still belongs to the window, which may have been cut just short of it.
constexpr double overshoot = 1e-3;

double search_point(int i) {
  return i < halvings ? std::ldexp(1.0 / parts, i - halvings) : static_cast<double>(i - halvings + 1) / parts;
}

}  // namespace

/// Adds `values_` and `derivatives_` to the window's own.
void SwitchWatch::arguments_with_changes(std::vector<double>& out) {
  std::ranges::transform(values_, run_.states().values, values_.begin(), std::plus());
  std::ranges::transform(derivatives_, run_.states().derivatives, derivatives_.begin(), std::plus());
  out.resize(arguments_.size());
  run_.equations().switch_arguments(States<double>{values_, derivatives_}, out);
}

void SwitchWatch::evaluate() {
  const int count = run_.equations().switch_count();
  const int points = basis_.points();
  arguments_.resize(count * points);
  // The run's own states lack the last correction.
  values_.resize(basis_.unknowns * points);
  derivatives_.resize(basis_.differentiated * points);
  basis_.evaluate(run_.coefficients(0), run_.step(0), points, values_.data(), derivatives_.data());
  run_.equations().switch_arguments(States<double>{values_, derivatives_}, arguments_);

  for (int u = 0; u < basis_.unknowns; ++u) {
    const double error = local_.truncation[0][u] + local_.jumps[0][u] +
                         marching::mere_noise * (local_.noise[0][u] + double_rounding * local_.peaks[0][u]);
    const double* const numbers = node_noise(0, u, 0);
    for (int p = 0; p < points; ++p) {
      values_[u * points + p] = error * numbers[p];
      if (u < basis_.differentiated) {
        derivatives_[u * points + p] = basis_.degree * error * numbers[p] / run_.step(0);
      }
    }
  }
  arguments_with_changes(changed_);
  errors_.assign(count, 0);
  for (int i = 0; i < count * points; ++i) {
    errors_[i / points] = std::fmax(errors_[i / points], std::abs(changed_[i] - arguments_[i]));
  }
}

/// The barycentric formula, with the weights of Wang, Huybrechs and Vandewalle, Math. Comp. 83 (2014).
double SwitchWatch::argument_at(int which, double tau) const {
  double sum = 0;
  double weights = 0;
  for (int p = 0; p < basis_.nodes(); ++p) {
    const double node = basis_.taus()[p];
    const double value = arguments_[which * basis_.points() + p];
    if (tau == node) {
      return value;
    }
    const double weight =
        (p % 2 == 0 ? 1 : -1) * std::sqrt(node * (1 - node)) * basis_.root_weights()[p] / (tau - node);
    sum += weight * value;
    weights += weight;
  }
  return sum / weights;
}

double SwitchWatch::end_slope(int which) const {
  constexpr double apart = 1e-5;
  return (argument_at(which, 1 + apart) - argument_at(which, 1 - apart)) / (2 * apart);
}

std::optional<double> SwitchWatch::crossing_of(int which, double side) const {
  const double* const arguments = &arguments_[which * basis_.points()];
  const double error = errors_[which] + basis_.tail_of(arguments);
  const auto value = [&](double tau) { return side * argument_at(which, tau); };
  const double at_end = side * arguments[basis_.points() - 1];
  // At the end the argument itself is known, which is sharper than its interpolant.
  const double slope = side * end_slope(which);
  const bool ends_near = slope < -error / overshoot && std::abs(at_end) < -slope * overshoot;
  bool was_right = false;
  double last_right = 0;
  for (int i = 0; i < halvings + parts; ++i) {
    double tau = search_point(i);
    const double here = value(tau);
    was_right = was_right || here > error;
    last_right = here > 0 ? tau : last_right;
    if (here < -error && (!ends_near || tau < 1)) {
      while (was_right && tau - last_right > 2 * double_rounding * tau) {
        const double middle = std::midpoint(last_right, tau);
        (value(middle) > 0 ? last_right : tau) = middle;
      }
      return was_right ? tau : 0;
    }
  }
  return ends_near ? std::optional(1 - at_end / slope) : std::nullopt;
}

std::optional<SwitchWatch::Crossing> SwitchWatch::first_crossing(std::span<const double> sides) {
  evaluate();
  std::optional<Crossing> first;
  for (int which = 0; which < std::ssize(sides); ++which) {
    if (const std::optional<double> tau = crossing_of(which, sides[which]);
        tau && (!first || *tau < first->tau)) {
      first = {which, *tau};
    }
  }
  return first;
}

double SwitchWatch::delay(int which, const double* change) {
  // A difference quotient, with the change at this size relative to the solution.
  constexpr double small = 1e-7;
  double size = 0;
  for (int u = 0; u < basis_.unknowns; ++u) {
    raise_to(size, basis_.bound(change, u) / run_.solver().mattering_size(0, u));
  }
  if (size == 0 || !std::isfinite(size)) {
    return size;
  }
  basis_.evaluate(change, run_.step(0), basis_.points(), values_.data(), derivatives_.data());
  for (std::vector<double>* numbers : {&values_, &derivatives_}) {
    std::ranges::transform(*numbers, numbers->begin(), [&](double x) { return x / size * small; });
  }
  arguments_with_changes(changed_);
  const int end = (which + 1) * basis_.points() - 1;
  return -(changed_[end] - arguments_[end]) * (size / small) / end_slope(which) * run_.step(0);
}

double SwitchWatch::uncertainty(int which) const {
  return std::abs(errors_[which] / end_slope(which) * run_.step(0));
}

}  // namespace lsdae::detail
