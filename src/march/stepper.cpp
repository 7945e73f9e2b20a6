#include "march/stepper.hpp"

#include <algorithm>

namespace lsdae::detail {

using namespace marching;
using Status = MarchPosition::Status;

namespace {

constexpr int finding_width = 10;

/// How many times the larger of two numbers is the smaller.
double apart(double a, double b) { return std::max(a / b, b / a); }

}  // namespace

Stepper::Stepper(const Pass& pass)
    : pass_(pass),
      timetable_(pass.problem(), pass.is_backward),
      run_(pass),
      local_(run_),
      global_(run_, local_),
      guard_(pass),
      trajectory_(pass, run_.basis()) {
  conditions_.rows = sparse_conditions(pass.problem());
  conditions_.weights.assign(conditions_.rows.size(), 1);
  for (int u = 0; u < pass.problem().differentiated; ++u) {
    transfer_.rows.push_back({{{0, u, 1}}});
  }
}

/// The first window resolves the fastest mode. A faint layer may be large in a derivative, and a longer
/// window would damp it unseen.
void Stepper::start_piece(MarchState& state) {
  const Piece piece = timetable_.piece(state.piece);
  state.modes = guard_.at(piece, state.time);
  const double run_windows =
      run_bytes / (sizeof(double) * static_cast<double>(run_.solver().window_size() + 1));
  const int ranks = pass_.prepared->comm.size();
  const double longest =
      std::min<double>(std::max(longest_run, run_for_each_rank * ranks), run_windows * ranks);
  state.control = StepControl(pass_.degree - 2, static_cast<int>(std::max(longest, 1.0)));
  state.control.restart(std::min(piece.length(), resolved_mode / 2 / state.modes.fastest));
}

void Stepper::end_piece(MarchState& state) const {
  // Each switch may strike a fast mode by less than the tolerance. The march drops it, but it rings on.
  const bool drops_ringing = state.control.step() * state.modes.fastest_undamped > resolved_mode;
  for (std::size_t u = 0; u < state.lost.size(); ++u) {
    state.lost[u] += drops_ringing && state.piece > 0 ? state.piece_errors[u] : 0;
    state.piece_errors[u] = 0;
  }
  state.starts_piece = true;
  if (++state.piece == timetable_.pieces()) {
    state.status = Status::finished;
  }
}

void Stepper::set_left_end(const MarchState& state) {
  LeftEnd& left = state.windows == 0 ? conditions_ : transfer_;
  left.offset = state.starts_piece ? time_rounding(pass_.problem(), state.time).offset : 0;
  if (std::abs(left.offset) > correctable_offset * std::abs(points_[1] - points_[0])) {
    left.offset = 0;
  }
  if (state.windows == 0) {
    return;
  }
  for (std::size_t u = 0; u < left.rows.size(); ++u) {
    left.rows[u].value = state.values[u] + left.offset * state.slopes[u];
  }
  left.weights.assign(left.rows.size(), state.transfer_weight);
  // The end values break the constraints by their error. A much shorter window would differentiate that, so
  // it takes only the values that are free.
  if (pass_.prepared->index > 1 && (state.starts_piece || state.control.rejections() > 1)) {
    const std::vector<bool> is_free = guard_.free_unknowns(timetable_.piece(state.piece), state.time);
    std::ranges::transform(is_free, left.weights.begin(), [](bool imposed) { return imposed ? 1.0 : 0.0; });
  }
}

Modes Stepper::sample_modes(int window, const MarchState& state, const Modes& last, double swing) {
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

Stepper::Finding Stepper::examine_window(int window, const MarchState& state, const Modes& last) {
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
    if (const double excess = std::abs(run_.step(window)) / found.modes.longest_step();
        excess > guard_slack) {
      raise_to(found.error_ratio, std::pow(excess, pass_.degree - 2));
    }
  }
  found.residual = local_.residuals[window][0];
  found.squared_residual = std::abs(run_.step(window)) * local_.residuals[window][1];
  found.noise_ratio = local_.noise_ratio(window, state);
  return found;
}

void Stepper::examine(const Team& team, MarchState& state) {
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
      const Finding found = examine_window(w, state, last);
      last = found.modes;
      std::ranges::copy(std::array{found.error_ratio, found.staleness, found.residual, found.squared_residual,
                                   found.noise_ratio, last.fastest, last.fastest_growing,
                                   last.fastest_undamped, last.growth_rate, last.is_known ? 1.0 : 0.0},
                        findings_[run_.first() + w]);
      if (found.error_ratio > 1) {
        break;
      }
    }
  });
  team.share(findings_.all());
}

Stepper::Finding Stepper::finding(int window) const {
  const double* const f = findings_[window];
  return {f[0], f[1], f[2], f[3], f[4], {f[5], f[6], f[7], f[8], f[9] > 0}};
}

bool Stepper::reweigh(const Team& team, int window, MarchState& state) {
  const int m = run_.basis().unknowns;
  measures_.reset(1, m + 1);
  double* const scales = measures_[0];
  if (const int own = window - run_.first(); own >= 0 && own < run_.windows()) {
    for (int u = 0; u < m; ++u) {
      scales[u] = std::max(state.size(pass_, u, local_.peaks[own][u]),
                           state.is_extended ? resolvable * local_.noise[own][u] / run_.rounding() : 0);
    }
    scales[m] = run_.solver().relative_amplification(own);
  }
  team.share(measures_.all());
  if (!std::ranges::all_of(measures_.all(), [](double x) { return std::isfinite(x); })) {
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
      (pass_.prepared->index <= 2 ? firm_transfer : soft_transfer) / std::max(scales[m], least_amplification);
  const double off = apart(weight, state.transfer_weight);
  const bool was_used = state.windows > 0 && std::ranges::count(transfer_.weights, state.transfer_weight) ==
                                                 std::ssize(transfer_.weights);
  state.transfer_weight = off > weight_slack ? weight : state.transfer_weight;
  return is_stale || (was_used && off > stale_weight);
}

bool Stepper::choose_precision(double noise_ratio, MarchState& state) const {
  if (pass_.precision != Precision::automatic || !std::isfinite(noise_ratio)) {
    return false;
  }
  const bool was_extended = state.is_extended;
  state.is_extended = noise_ratio > (was_extended ? negligible_noise : 1);
  return state.is_extended && !was_extended;
}

void Stepper::accept(const Team& team, int accepted, MarchState& state) {
  if (state.starts_piece && state.windows > 0) {
    const auto [offset, uncertainty] = time_rounding(pass_.problem(), state.time);
    // The correction for the offset is of first order.
    const double rest = transfer_.offset == 0 ? 1 : resolved_mode * std::abs(offset / run_.step(0));
    global_.add_switch(uncertainty + rest * std::abs(offset), state);
  }
  global_.advance(team, accepted, state);
  team.together([&] {
    for (int w = 0; w < run_.windows() && run_.first() + w < accepted; ++w) {
      trajectory_.add(state.windows + run_.first() + w, run_, w);
    }
  });
  for (int j = 0; j < accepted; ++j) {
    const Finding found = finding(j);
    const double step = std::abs(points_[j + 1] - points_[j]);
    state.modes = found.modes;
    state.modes_resolved =
        state.modes_resolved && found.modes.is_known && step <= 2 * guard_slack * found.modes.longest_step();
    state.growth += step * found.modes.growth_rate;
    raise_to(state.residual, found.residual);
    state.squared_residual += found.squared_residual;
  }
  state.last_correction = 0;
  for (int u = 0; u < run_.basis().unknowns && run_.windows() > 0; ++u) {
    raise_to(state.last_correction, run_.basis().bound(run_.last_correction(0), u) / state.scales[u]);
  }
  state.windows += accepted;
  state.time = points_[accepted];
  state.starts_piece = false;
  state.rescalings = 0;
}

int Stepper::next_run_length(const MarchState& state) {
  const auto count = std::min<std::int64_t>(state.control.run_length(), state.most_windows - state.windows);
  timetable_.lay_out(state.piece, state.time, state.control.step(), static_cast<int>(count), points_);
  return static_cast<int>(points_.size()) - 1;
}

void Stepper::advance(const Team& team, MarchState& state) {
  if (state.starts_piece && state.control.rejections() == 0 && state.rescalings == 0) {
    start_piece(state);
  }
  next_run_length(state);
  team.together([&] { set_left_end(state); });
  const Corrected corrected = run_.solve(team, points_, state.windows == 0 ? conditions_ : transfer_, state);
  ++state.attempts;
  state.corrections += corrected.steps;
  examine(team, state);

  StepControl::Outcome outcome{.step = std::abs(points_.back() - points_[0]) / run_.length(),
                               .tried = run_.length()};
  double noise_ratio = 0;
  const bool may_extend = pass_.precision == Precision::automatic && !state.is_extended;
  for (; outcome.accepted < outcome.tried; ++outcome.accepted) {
    const Finding found = finding(outcome.accepted);
    outcome.failure = found.error_ratio;
    noise_ratio = std::max(noise_ratio, found.error_ratio <= 1 ? found.noise_ratio : 0);
    if (found.error_ratio > 1 ||
        (outcome.accepted > 0 && (found.staleness > 1 || (may_extend && found.noise_ratio > 1)))) {
      break;
    }
    outcome.worst_accepted = std::max(outcome.worst_accepted, found.error_ratio);
  }
  const bool was_extended = state.is_extended;
  const bool is_stale = reweigh(team, std::max(outcome.accepted, 1) - 1, state) && outcome.accepted <= 1 &&
                        state.rescalings < most_rescalings;
  const bool extends =
      outcome.accepted > 0 && choose_precision(noise_ratio, state) && finding(0).noise_ratio > 1;
  if (is_stale || extends) {
    ++state.rescalings;
    return;
  }

  const bool is_shortest = outcome.tried == 1 && outcome.step < 2 * timetable_.shortest_step(state.time);
  if (outcome.accepted == 0 && is_shortest) {
    if (!std::isfinite(local_.error_ratio(0, state)) || ++state.forced_windows > most_forced_windows) {
      state.status = Status::breakdown;
      return;
    }
    outcome.accepted = 1;
    outcome.worst_accepted = aimed_error / std::ldexp(1.0, pass_.degree - 2);
  } else if (outcome.accepted > 0 && !is_shortest) {
    state.forced_windows = 0;
  }
  // A switch that would make a differentiated unknown jump ends the solution.
  if (outcome.accepted > 0 && state.starts_piece && pass_.prepared->index > 1 && !is_shortest &&
      local_.breach_ratio(0, state) > clear_breach) {
    state.status = Status::breakdown;
    return;
  }
  if (outcome.accepted > 0) {
    accept(team, outcome.accepted, state);
    state.was_ever_extended = state.was_ever_extended || was_extended;
  }
  outcome.longest_step = state.modes.longest_step();
  state.control.update(outcome);
  if (state.time == timetable_.piece_end(state.piece)) {
    end_piece(state);
  }
  if (state.status == Status::marching &&
      (state.windows >= state.most_windows || state.attempts / most_attempts > state.most_windows)) {
    state.status = Status::cap;
  }
}

}  // namespace lsdae::detail
