#include "march/global_errors.hpp"

#include <algorithm>
#include <utility>

#include "estimate/constants.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {

using namespace marching;

void GlobalErrors::add_switch(double uncertainty, MarchState& state) const {
  const auto jump = [&](int u) {
    return basis_.end_slope(run_.coefficients(0), u, false) / run_.step(0) - state.slopes[u];
  };
  // A trajectory that switches later keeps the old slope for longer. The last window's own error is one of
  // truncation.
  std::array<double, gap_count> delays = std::exchange(state.switch_delays, {});
  delays[0] += std::copysign(std::exchange(state.switch_uncertainty, 0), delays[0]);
  for (int kind = 0; kind < gap_count; ++kind) {
    for (int u = 0; u < basis_.differentiated; ++u) {
      (kind == 0 ? state.truncation_gap : state.rounding_gaps[kind - 1])[u] -= delays[kind] * jump(u);
    }
  }
  for (std::vector<double>& gap : state.rounding_gaps) {
    // With the sign that widens the gap.
    double alignment = 0;
    for (int u = 0; u < basis_.differentiated; ++u) {
      alignment += gap[u] / state.scales[u] * (jump(u) / state.scales[u]);
    }
    for (int u = 0; u < basis_.differentiated; ++u) {
      gap[u] += std::copysign(uncertainty, alignment) * jump(u);
    }
  }
}

void GlobalErrors::gather_additions(const Team& team, const MarchState& state) {
  const int k = basis_.differentiated;
  additions_.reset(run_.length(), (gap_count + 1) * k);
  for (int w = 0; w < run_.windows(); ++w) {
    double* out = std::copy_n(local_.truncation_ends[w], k, additions_[run_.first() + w]);
    for (const WindowArray& ends : local_.rounding_ends) {
      out = std::copy_n(ends[w], k, out);
    }
    const double* const c = run_.coefficients(w);
    for (int u = 0; u < k; ++u) {
      // Corrections that have stalled in the noise leave nothing that its samples do not hold.
      const double undone = std::max(run_.leftover(w, u) - noise_floor * local_.noise[w][u], 0.0);
      const double underflow = state.peaks[u] > 0 ? std::numeric_limits<double>::min() : 0;
      out[u] = run_.rounding() * (basis_.bound(c, u) + basis_.slope_bound(c, u)) + undone + underflow;
    }
  }
  team.share(additions_.all());
}

void GlobalErrors::add_window(int j, int kind, double* gap) const {
  const int k = basis_.differentiated;
  for (int u = 0; u < k; ++u) {
    gap[u] += additions_[j][kind * k + u];
    gap[u] += kind > 0 ? std::copysign(additions_[j][gap_count * k + u], gap[u]) : 0;
  }
}

void GlobalErrors::advance(const Team& team, int accepted, MarchState& state) {
  const int m = basis_.unknowns;
  const int k = basis_.differentiated;
  const int own = std::clamp(accepted - run_.first(), 0, run_.windows());
  const bool owns_last = own > 0 && run_.first() + own == accepted;
  gather_additions(team, state);
  // The truncation gap, then the largest of the rounding gaps.
  drifts_.reset(own, 2 * m);
  ends_.reset(gap_count + 4, m);
  for (int kind = 0; kind < gap_count && own > 0; ++kind) {
    gaps_.reset(run_.length(), k);
    std::ranges::copy(kind == 0 ? state.truncation_gap : state.rounding_gaps[kind - 1], gaps_[0]);
    for (int j = 1; j < run_.first() + own; ++j) {
      run_.transfer(j - 1, gaps_[j - 1], gaps_[j]);
      add_window(j - 1, kind, gaps_[j]);
    }
    // The very first window starts from the conditions, and has no gap.
    if (state.windows > 0) {
      run_.solver().respond(gaps_.all().subspan(run_.first() * k, run_.windows() * k), response_);
    } else {
      response_.reset(1, basis_.columns());
    }
    for (int w = 0; w < own; ++w) {
      for (int u = 0; u < m; ++u) {
        raise_to(drifts_[w][kind == 0 ? u : m + u], basis_.bound(response_[w], u));
      }
    }
    if (owns_last) {
      for (int u = 0; u < k; ++u) {
        ends_[kind][u] = basis_.end_value(response_[own - 1], u, true);
      }
      add_window(accepted - 1, kind, ends_[kind]);
      state.switch_delays[kind] = events_.switches() ? events_.delay(response_[0]) : 0;
    }
  }

  largest_.reset(4, m);
  for (int w = 0; w < own; ++w) {
    for (int u = 0; u < m; ++u) {
      const double stored = storage_roundings * double_rounding * basis_.bound(run_.coefficients(w), u);
      raise_to(largest_[0][u], local_.peaks[w][u]);
      raise_to(largest_[1][u],
               truncation_safety * (local_.truncation[w][u] + drifts_[w][u]) + local_.jumps[w][u]);
      raise_to(largest_[2][u],
               estimate::rounding_safety * (local_.noise[w][u] + drifts_[w][m + u] + run_.leftover(w, u)) +
                   stored);
      raise_to(largest_[3][u], local_.truncation[w][u]);
    }
  }
  team.max(largest_.all());
  for (int u = 0; u < m; ++u) {
    raise_to(state.peaks[u], largest_[0][u]);
    raise_to(state.truncation[u], largest_[1][u]);
    raise_to(state.rounding[u], largest_[2][u]);
    raise_to(state.piece_errors[u], largest_[3][u]);
  }
  hand_on(team, accepted, state);
}

void GlobalErrors::hand_on(const Team& team, int accepted, MarchState& state) {
  const int k = basis_.differentiated;
  double* const highs = ends_[gap_count];
  double* const lows = ends_[gap_count + 1];
  double* const slopes = ends_[gap_count + 2];
  double* const noise = ends_[gap_count + 3];
  if (const int last = accepted - 1 - run_.first(); last >= 0 && last < run_.windows()) {
    for (int u = 0; u < k; ++u) {
      const Extended value = run_.right_value(last, u);
      highs[u] = value.high;
      lows[u] = value.low;
      slopes[u] = basis_.end_slope(run_.coefficients(last), u, true) / run_.step(last);
    }
    std::copy_n(local_.noise[last], basis_.unknowns, noise);
  }
  team.share(ends_.all());
  for (int u = 0; u < k; ++u) {
    state.values[u] = {highs[u], lows[u]};
  }
  std::copy_n(slopes, k, state.slopes.begin());
  std::copy_n(noise, basis_.unknowns, state.noise.begin());
  std::copy_n(ends_[0], k, state.truncation_gap.begin());
  for (int sample = 0; sample < noise_samples; ++sample) {
    std::copy_n(ends_[sample + 1], k, state.rounding_gaps[sample].begin());
  }
}

}  // namespace lsdae::detail
