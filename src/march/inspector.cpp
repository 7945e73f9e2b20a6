#include "march/inspector.hpp"

#include <algorithm>
#include <array>

namespace lsdae::detail {

using namespace marching;

namespace {

/// The numbers of a Finding.
constexpr int finding_width = 10;

}  // namespace

/// The right end comes last, since the guard remembers it.
Modes Inspector::sample_along_solution(const MarchState& state, const Modes& last) {
  const WindowBasis& basis = run_.basis();
  const auto at = [&](int point) { return guard_.along(run_, state.scales, point).value_or(last); };
  Modes modes = state.starts_piece ? at(basis.nodes()) : Modes{};
  if (std::abs(run_.step(0)) * std::max(last.fastest, modes.fastest) > resolved_mode) {
    modes.merge(at(basis.nodes() / 2));
  }
  modes.merge(at(basis.points() - 1));
  return modes;
}

Modes Inspector::sample_modes(int window, const MarchState& state, const Modes& last, double swing) {
  if (!run_.equations().is_linear()) {
    return sample_along_solution(state, last);
  }
  const Piece piece = timetable_.piece(state.piece);
  const double step = run_.step(window);
  if (run_.jacobians().is_constant()) {
    if (std::exchange(sampled_version_, run_.jacobians().version()) != run_.jacobians().version()) {
      sampled_modes_ = guard_.at(piece, run_.start(window) + step / 2);
    }
    return sampled_modes_;
  }
  // While the window resolves all modes, its transfer matrix shows any growth.
  const bool needs_care = std::abs(step) * last.fastest > resolved_mode || swing > swinging_coefficient;
  const int position = run_.first() + window + 1;
  if (!needs_care && position % mode_interval != 0 && position != run_.length()) {
    return last;
  }
  Modes modes = guard_.at(piece, run_.end(window));
  for (int i = 1; needs_care && i < careful_samples; ++i) {
    modes.merge(guard_.at(piece, run_.start(window) + step * i / careful_samples));
  }
  return modes;
}

Finding Inspector::inspect_window(int window, const MarchState& state, const Modes& last) {
  Finding found{.error_ratio = local_.error_ratio(window, state), .modes = last};
  for (int u = 0; u < run_.basis().unknowns; ++u) {
    raise_to(found.staleness, local_.peaks[window][u] / (stale_scale * state.scales[u]));
  }
  const Variation variation =
      variation_of(run_.basis(), run_.jacobians(), run_.solver(), state.scales, window);
  raise_to(found.error_ratio, variation.roughness);
  const bool is_forced = std::abs(run_.step(window)) < 2 * timetable_.shortest_step(run_.start(window));
  if (found.error_ratio <= 1 || is_forced) {
    raise_to(found.error_ratio, local_.check_between_nodes(window, state));
    found.modes = sample_modes(window, state, last, variation.swing);
    // As an error of the order that the step control expects.
    const double longest =
        state.starts_piece ? resolved_mode / found.modes.fastest : found.modes.longest_step();
    if (const double excess = std::abs(run_.step(window)) / longest; excess > guard_slack && !is_forced) {
      raise_to(found.error_ratio, std::pow(excess, run_.basis().degree - 2));
    }
  }
  found.residual = local_.residuals[window][0];
  found.squared_residual = std::abs(run_.step(window)) * local_.residuals[window][1];
  found.noise_ratio = local_.noise_ratio(window, state);
  return found;
}

void Inspector::inspect(const Team& team, MarchState& state) {
  const bool measures_noise = run_.length() > 1 || state.starts_piece || state.control.rejections() > 0 ||
                              state.windows % noise_interval == 0;
  if (measures_noise) {
    team.together([&] {
      if (run_.first() == 0) {
        local_.measure_data_noise(state);
      } else {
        std::ranges::fill(state.data_noise, 0.0);
      }
    });
    team.share(state.data_noise);
  }
  team.together([&] {
    findings_.reset(run_.length(), finding_width);
    if (run_.windows() > 0) {
      local_.measure(state);
    }
    Modes last = state.modes;
    for (int w = 0; w < run_.windows(); ++w) {
      const Finding found = inspect_window(w, state, last);
      last = found.modes;
      std::ranges::copy(std::array{found.error_ratio, found.staleness, found.noise_ratio, found.residual,
                                   found.squared_residual, last.fastest, last.fastest_growing,
                                   last.fastest_undamped, last.growth_rate, last.is_known ? 1.0 : 0.0},
                        findings_[run_.first() + w]);
      if (found.error_ratio > 1) {
        break;
      }
    }
  });
  team.share(findings_.all());
}

Finding Inspector::finding(int window) const {
  const double* const f = findings_[window];
  return {f[0], f[1], f[2], f[3], f[4], {f[5], f[6], f[7], f[8], f[9] > 0}};
}

}  // namespace lsdae::detail
