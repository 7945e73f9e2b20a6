#include "march/data_probe.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "support/rounding.hpp"

namespace lsdae::detail {

void DataProbe::evaluate() {
  residual_.resize(values_.size());
  equations_->set_times(std::span<const double>(times_));
  equations_->residual(States<double>{values_, derivatives_}, residual_);
}

void DataProbe::measure_noise(const Run& run, int window, std::span<double> noise) {
  constexpr int sites = 2;
  constexpr int samples = 8;
  constexpr int order = 5;
  // The sum of the squared binomial coefficients: the variance of such a difference of unit noise.
  constexpr double variance = 252;
  // Of the window. The difference of a resolved function is then below 1e-20.
  constexpr double spacing = 1e-5;

  const WindowBasis& basis = run.basis();
  const double step = run.step(window);
  // The times must differ, and round differently.
  const double apart =
      std::max(spacing, std::numbers::e * double_rounding * std::abs(run.start(window) / step));
  const std::size_t stride = static_cast<std::size_t>(run.windows()) * basis.points();
  times_.clear();
  values_.resize(basis.unknowns * sites * samples);
  derivatives_.resize(basis.differentiated * sites * samples);
  for (int site = 0; site < sites; ++site) {
    const int node = (2 * site + 1) * basis.nodes() / 5;
    for (int i = 0; i < samples; ++i) {
      const auto vary = [&](std::span<const double> from, std::vector<double>& to) {
        for (std::size_t u = 0; u * stride < from.size(); ++u) {
          to[(u * sites + site) * samples + i] =
              from[u * stride + window * basis.points() + node] * (1 + i * spacing);
        }
      };
      times_.push_back(run.start(window) + step * (basis.taus()[node] + i * apart));
      vary(run.states().values, values_);
      vary(run.states().derivatives, derivatives_);
    }
  }
  evaluate();
  for (int e = 0; e < basis.unknowns; ++e) {
    noise[e] = 0;
    for (int site = 0; site < sites; ++site) {
      double* const series = residual_.data() + (e * sites + site) * samples;
      for (int left = samples; left > samples - order; --left) {
        std::transform(series + 1, series + left, series, series, std::minus());
      }
      for (int i = 0; i < samples - order; ++i) {
        // A value outside a function's domain says nothing about the noise.
        noise[e] = std::fmax(noise[e], std::abs(series[i]) / std::sqrt(variance));
      }
    }
  }
}

void DataProbe::measure_residual(const Run& run, int window, int count, std::span<double> largest) {
  // Small enough for the tables to stay in the cache.
  constexpr int chunk = 64;
  const WindowBasis& basis = run.basis();
  std::ranges::fill(largest, 0.0);
  for (int first = 0; first < count; first += chunk) {
    const int size = std::min(chunk, count - first);
    taus_.resize(size);
    times_.resize(size);
    for (int i = 0; i < size; ++i) {
      taus_[i] = (first + i + 0.5) / count;
      times_[i] = run.start(window) + taus_[i] * run.step(window);
    }
    values_.resize(basis.unknowns * size);
    derivatives_.resize(basis.differentiated * size);
    basis.evaluate_at(taus_, run.coefficients(window), run.step(window), values_.data(), derivatives_.data(),
                      table_);
    evaluate();
    for (int e = 0; e < basis.unknowns; ++e) {
      for (int i = 0; i < size; ++i) {
        raise_to(largest[e], std::abs(residual_[e * size + i]));
      }
    }
  }
}

}  // namespace lsdae::detail
