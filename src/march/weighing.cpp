#include "march/weighing.hpp"

#include <algorithm>

namespace lsdae::detail {

using namespace marching;

namespace {

/// How many times the larger of two numbers is the smaller.
double apart(double a, double b) { return std::max(a / b, b / a); }

}  // namespace

bool reweigh(const Team& team, const Run& run, const LocalErrors& local, int window, MarchState& state,
             WindowArray& measures) {
  const Pass& pass = run.pass();
  const int m = run.basis().unknowns;
  measures.reset(1, m + 1);
  double* const scales = measures[0];
  if (const int own = window - run.first(); own >= 0 && own < run.windows()) {
    for (int u = 0; u < m; ++u) {
      scales[u] = std::max(state.size(pass, u, local.peaks[own][u], pass.scale_memory),
                           state.is_extended ? resolvable * local.noise[own][u] / run.rounding() : 0);
    }
    scales[m] = run.solver().relative_amplification(own);
  }
  team.share(measures.all());
  if (!std::ranges::all_of(measures.all(), [](double x) { return std::isfinite(x); })) {
    return false;
  }
  double drift = 1;
  bool is_stale = false;
  for (int u = 0; u < m; ++u) {
    drift = std::max(drift, apart(scales[u], state.scales[u]));
    is_stale = is_stale || scales[u] > stale_scale * state.scales[u];
  }
  if (drift > scale_slack) {
    std::copy_n(scales, m, state.scales.begin());
  }
  const double weight =
      (pass.prepared->index <= 2 ? firm_transfer : soft_transfer) / std::max(scales[m], least_amplification);
  const double off = apart(weight, state.transfer_weight);
  const std::vector<double>& used = run.left().weights;
  const bool was_used =
      state.windows > 0 && std::ranges::count(used, state.transfer_weight) == std::ssize(used);
  state.transfer_weight = off > weight_slack ? weight : state.transfer_weight;
  return is_stale || (was_used && off > stale_weight);
}

void choose_precision(const Pass& pass, double noise_ratio, MarchState& state) {
  if (pass.precision == Precision::automatic && std::isfinite(noise_ratio)) {
    state.is_extended = noise_ratio > (state.is_extended ? negligible_noise : 1);
  }
}

}  // namespace lsdae::detail
