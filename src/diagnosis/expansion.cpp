#include "diagnosis/expansion.hpp"

#include <algorithm>
#include <cmath>

#include "diagnosis/interpolation.hpp"
#include "diagnosis/stochastic_real.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// With these further orders, a series predicts the one at a nearby time to rounding.
constexpr int spare_orders = 3;

bool taylor(const Coefficient& coefficient, double t, int length, Samples& out) {
  return Source::of(coefficient.function).taylor(coefficient.rows, coefficient.columns, t, length - 1, out);
}

/// A step that changes the roundings, but is tiny against the radius of convergence of every entry.
double probe_step(const Samples& samples, const ExpansionRequest& request) {
  double step = 1e-6 * request.piece.length();
  for (std::size_t end = samples.times; end <= samples.values.size(); end += samples.times) {
    const double last = std::abs(samples.values[end - 1]);
    if (!std::isfinite(last)) {
      return 0;
    }
    if (last > 0) {
      const double radius = std::max(std::abs(samples.values[end - 2]) / last,
                                     std::sqrt(std::abs(samples.values[end - 3]) / last));
      step = std::min(step, 2e-5 * radius);
    }
  }
  return request.time - request.piece.start < request.piece.end - request.time ? step : -step;
}

/// Raises `noise` to the difference between the series at t + step, moved back, and the one at t. That
/// difference is rounding, and shows cancellation inside a formula.
void probe(const Coefficient& coefficient, double t, double step, const Samples& samples,
           std::vector<double>& noise) {
  const int length = static_cast<int>(samples.times);
  const double back = t - (t + step);
  Samples nearby;
  if (back == 0 || !taylor(coefficient, t + step, length, nearby) || nearby.values.size() != noise.size()) {
    return;
  }
  for (std::size_t first = 0; first < noise.size(); first += length) {
    double* series = &nearby.values[first];
    for (int j = 0; j < length - spare_orders; ++j) {
      for (int i = length - 2; i >= j; --i) {
        series[i] += back * series[i + 1];
      }
      noise[first + j] = std::max(noise[first + j], std::abs(series[j] - samples.values[first + j]));
    }
  }
}

/// Roundings can coincide by chance, so each order also takes what its neighbours suggest.
void spread_noise(std::span<double> noise, double span) {
  if (noise.size() > 2 && noise[2] > 0) {
    noise[0] = std::max(noise[0], noise[1] * std::min(noise[1] / noise[2], span) / 16);
  }
}

Expansion from_derivatives(const Coefficient& coefficient, const ExpansionRequest& request,
                           const Samples& samples) {
  const double t = request.inner_time();
  const double time_error = request.time_error();
  std::vector<double> measured(samples.values.size());
  if (!measured.empty()) {
    const double step = probe_step(samples, request);
    probe(coefficient, t, step, samples, measured);
    probe(coefficient, t, 0.618 * step, samples, measured);
  }

  Expansion expansion(request.length);
  std::size_t first = 0;
  for (const Entry& entry : samples.entries) {
    const EntrySeries series = expansion.add(entry.row, entry.column);
    if (entry.constant) {
      series.values[0] = *entry.constant;
      series.noise[0] = rounding_unit * std::abs(*entry.constant);
      continue;
    }
    spread_noise(std::span(measured).subspan(first, request.length), request.piece.length());
    double power = 1;
    for (int j = 0; j < request.length; ++j, power *= request.unit) {
      const double value = samples.values[first + j];
      const double drift = (j + 1) * std::abs(samples.values[first + j + 1]) * time_error;
      series.values[j] = power * value;
      series.noise[j] =
          power * std::max({(j + 1) * rounding_unit * std::abs(value), measured[first + j], drift});
    }
    first += samples.times;
  }
  return expansion;
}

}  // namespace

EntrySeries Expansion::operator[](int i) {
  const auto numbers = std::span(numbers_).subspan(2 * static_cast<std::size_t>(i) * length_, 2 * length_);
  return {positions_[i].row, positions_[i].column, numbers.first(length_), numbers.last(length_)};
}

EntrySeries Expansion::add(int row, int column) {
  positions_.push_back({row, column});
  numbers_.resize(numbers_.size() + 2 * length_);
  return (*this)[size() - 1];
}

double ExpansionRequest::inner_time() const {
  return std::min(std::max(time, just_inside(piece.start, piece.end)), just_inside(piece.end, piece.start));
}

double ExpansionRequest::time_error() const {
  return std::max(rounding_unit * std::abs(time), std::abs(inner_time() - time));
}

Expansion expand(const Coefficient& coefficient, const ExpansionRequest& request) {
  Samples samples;
  if (taylor(coefficient, request.inner_time(), request.length + spare_orders, samples)) {
    return from_derivatives(coefficient, request, samples);
  }
  return interpolate(coefficient, request);
}

}  // namespace lsdae::detail
