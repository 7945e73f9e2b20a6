#include "diagnosis/interpolation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "diagnosis/stochastic_real.hpp"
#include "support/matrix.hpp"

namespace lsdae::detail {
namespace {

constexpr int nodes = 32;
constexpr int tail_terms = 6;
constexpr int most_windows = 22;

/// T_k at node i, in row i.
const Matrix& chebyshev_at_nodes() {
  static const Matrix table = [] {
    Matrix result(nodes, nodes);
    for (int i = 0; i < nodes; ++i) {
      for (int k = 0; k < nodes; ++k) {
        result(i, k) =
            static_cast<double>(std::cos(std::numbers::pi_v<long double> * k * (i + 0.5L) / nodes));
      }
    }
    return result;
  }();
  return table;
}

struct Window {
  /// The nodes, then the time of the expansion.
  std::array<double, nodes + 1> times{};
  /// Row j holds the j-th Taylor coefficient of each T_k.
  Matrix taylor;
  /// The first of the few nodes around the time of the expansion.
  int nearby = 0;
  /// The rounding of the times, as a fraction of the window.
  double time_error = 0;
  /// The error of the time of the expansion, in the unit of the series.
  double drift = 0;
};

Window window_of(const ExpansionRequest& request, double reach) {
  const double t = request.inner_time();
  const double low = std::max(request.piece.start, t - reach);
  const double half = (std::min(request.piece.end, t + reach) - low) / 2;
  const double x = std::clamp((t - low) / half - 1, -1.0, 1.0);
  Window window{.taylor = Matrix(request.length, nodes)};
  for (int i = 0; i < nodes; ++i) {
    window.times[i] = low + half * (1 + chebyshev_at_nodes()(i, 1));
  }
  window.times[nodes] = t;
  window.nearby = std::clamp(static_cast<int>(std::acos(x) / std::numbers::pi * nodes) - 2, 0, nodes - 5);
  window.time_error = rounding_unit * std::abs(t) / half;
  window.drift = request.time_error() / request.unit;
  Matrix& c = window.taylor;
  c(0, 0) = 1;
  for (int k = 1; k < nodes; ++k) {
    for (int j = 0; j < request.length; ++j) {
      const double product = x * c(j, k - 1) + (j > 0 ? c(j - 1, k - 1) * request.unit / half : 0);
      c(j, k) = k == 1 ? product : 2 * product - c(j, k - 2);
    }
  }
  return window;
}

struct Fit {
  std::array<double, nodes> terms{};
  /// The error of each term.
  double tail = 0;
  double size = 0;
  /// Whether a smaller window has nothing to gain.
  bool resolved = false;
  /// Whether the nodes miss something that happens at the time of the expansion.
  bool misses = false;
};

Fit fit_of(std::span<const double> values, const Window& window) {
  Fit fit;
  const double centre = values[nodes];
  const auto [lowest, highest] = std::ranges::minmax(values);
  if (lowest == highest) {
    return {.size = std::abs(centre), .resolved = true};
  }
  double nearby_size = 0;
  for (int i = 0; i < nodes; ++i) {
    const std::span<const double> basis = chebyshev_at_nodes().row(i);
    const double weight = (values[i] - centre) * 2 / nodes;
    for (int k = 0; k < nodes; ++k) {
      fit.terms[k] += weight * basis[k];
    }
    if (i >= window.nearby && i < window.nearby + 5) {
      nearby_size = std::max(nearby_size, std::abs(values[i]));
    }
  }
  fit.terms[0] /= 2;
  fit.size = std::max(-lowest, highest);
  for (int k = nodes - tail_terms; k < nodes; ++k) {
    fit.tail = std::max(fit.tail, std::abs(fit.terms[k]));
  }
  const double rounding = rounding_unit * fit.size + window.time_error * (highest - lowest);
  const double miss = std::abs(dot(fit.terms, window.taylor.row(0))) / nodes;
  fit.misses = miss > fit.tail + rounding;
  fit.tail = std::max({fit.tail, miss, rounding_unit * fit.size / 4});
  fit.resolved = fit.tail <= 4 * rounding && fit.size <= 1e3 * nearby_size;
  return fit;
}

/// Terms within the noise are left out, since differentiation amplifies the highest most.
void differentiate(const Fit& fit, const Window& window, double value, const EntrySeries& series) {
  int kept = nodes;
  while (kept > 0 && std::abs(fit.terms[kept - 1]) <= 2 * fit.tail) {
    --kept;
  }
  series.values[0] = value;
  series.noise[0] = std::max(2 * fit.tail, rounding_unit * std::abs(value));
  for (int j = 1; j < std::ssize(series.values); ++j) {
    const std::span<const double> basis = window.taylor.row(j);
    series.values[j] = dot(basis.first(kept), fit.terms);
    double gain = 0;
    for (int k = 0; k < std::min(nodes, std::max(kept, j) + 2); ++k) {
      gain = std::max(gain, std::abs(basis[k]));
    }
    series.noise[j] = fit.tail * gain;
    series.noise[j - 1] += j * std::abs(series.values[j]) * window.drift;
  }
}

/// The search for one entry's window.
struct Search {
  int place = 0;
  double tail = HUGE_VAL;
  int stalls = 0;
  int last_round = 0;
  bool done = false;

  /// Whether this fit is the best so far.
  bool improves(const Fit& fit) {
    const bool better = fit.resolved || fit.tail < tail / 8;
    tail = better ? fit.tail : tail;
    stalls = better || fit.misses ? 0 : stalls + 1;
    // A tail that does not shrink with the window is noise. A large one may yet be a fast oscillation.
    done = fit.resolved || stalls >= (fit.tail < 1e-7 * fit.size ? 2 : 14);
    return better;
  }
};

/// Shrinks the window until every entry has found its own, or down to `least_reach`.
Expansion search_windows(const Coefficient& coefficient, const ExpansionRequest& request,
                         double least_reach) {
  Expansion expansion(request.length);
  std::map<std::pair<int, int>, Search> searches;
  Samples samples;
  double reach = request.piece.length();
  for (int round = 0; round < most_windows && reach > least_reach; ++round, reach /= 3) {
    const Window window = window_of(request, reach);
    Source::of(coefficient.function).sample(coefficient.rows, coefficient.columns, window.times, samples);
    bool done = true;
    std::array<double, nodes + 1> values{};
    auto next = samples.values.begin();
    for (const Entry& entry : samples.entries) {
      std::ranges::generate(values, [&] { return entry.constant ? *entry.constant : *next++; });
      const auto [found, is_new] = searches.try_emplace({entry.row, entry.column}, Search{expansion.size()});
      Search& search = found->second;
      if (is_new) {
        expansion.add(entry.row, entry.column);
      }
      search.last_round = round;
      if (search.done) {
        continue;
      }
      if (const Fit fit = fit_of(values, window); search.improves(fit)) {
        differentiate(fit, window, values[nodes], expansion[search.place]);
      }
      done = done && search.done;
    }
    // A callback does not list an entry that is zero throughout the window.
    for (auto& [position, search] : searches) {
      if (search.last_round < round && !std::exchange(search.done, true)) {
        differentiate({}, window, 0, expansion[search.place]);
      }
    }
    if (done || window.time_error > 1e-5) {
      break;
    }
  }
  return expansion;
}

/// Takes over the derivatives of `wide` if they are sharper, and agree with those from within the piece.
void sharpen(const EntrySeries& own, const EntrySeries& wide) {
  bool agrees =
      wide.noise[0] <= StochasticReal::margin * own.noise[0] && wide.noise.back() < own.noise.back();
  for (std::size_t j = 0; j < own.values.size(); ++j) {
    agrees = agrees && std::abs(wide.values[j] - own.values[j]) <=
                           StochasticReal::margin * (own.noise[j] + wide.noise[j]);
  }
  if (agrees) {
    std::ranges::copy(wide.values, own.values.begin());
    std::ranges::copy(wide.noise, own.noise.begin());
  }
}

}  // namespace

Expansion interpolate(const Coefficient& coefficient, const ExpansionRequest& request) {
  Expansion expansion = search_windows(coefficient, request, 0);
  std::map<std::pair<int, int>, int> varying;
  for (int i = 0; i < expansion.size() && request.surroundings.length() > 2 * request.piece.length(); ++i) {
    if (expansion[i].noise.back() > 0) {
      varying[{expansion[i].row, expansion[i].column}] = i;
    }
  }
  if (!varying.empty()) {
    // A short piece says little about high derivatives, and most entries do not break at its ends.
    Expansion wide = search_windows(
        coefficient, {request.surroundings, request.inner_time(), request.unit, request.length},
        request.piece.length());
    for (int i = 0; i < wide.size(); ++i) {
      if (const auto own = varying.find({wide[i].row, wide[i].column}); own != varying.end()) {
        sharpen(expansion[own->second], wide[i]);
      }
    }
  }
  return expansion;
}

}  // namespace lsdae::detail
