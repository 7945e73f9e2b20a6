#include "march/stepper.hpp"

#include <algorithm>

#include "march/corrector.hpp"
#include "march/weighing.hpp"

namespace lsdae::detail {

using namespace marching;
using Status = MarchPosition::Status;

Stepper::Stepper(const Pass& pass)
    : pass_(pass),
      is_linear_(is_linear(pass.problem())),
      timetable_(pass.problem(), pass.is_backward),
      run_(pass),
      local_(run_),
      guard_(pass),
      inspector_(run_, local_, guard_, timetable_),
      events_(run_, local_, guard_, timetable_),
      global_(run_, local_, events_),
      trajectory_(pass, run_.basis()) {
  for (int u = 0; u < pass.problem().differentiated; ++u) {
    transfer_.rows.push_back({{{0, u, 1}}});
  }
}

/// The first window resolves the fastest mode. A faint layer may be large in a derivative, and a longer
/// window would damp it unseen.
void Stepper::start_piece(MarchState& state) {
  const Piece piece = timetable_.piece(state.piece);
  double step = state.control.step();
  int longest = 1;
  if (is_linear_) {
    state.modes = guard_.at(piece, state.time);
    step = piece.length();
    longest = std::max(longest_run, run_for_each_rank * pass_.prepared->comm.size());
  } else if (state.windows == 0) {
    step = std::abs(pass_.start.step());
  }
  state.control = StepControl(pass_.degree - 2, longest);
  state.control.restart(std::min(step, resolved_mode / 2 / state.modes.fastest));
}

void Stepper::end_piece(MarchState& state) const {
  // Each switch may strike a fast mode by less than the tolerance. The march drops it, but it rings on.
  const bool drops_ringing = state.control.step() * state.modes.fastest_undamped > resolved_mode;
  for (std::size_t u = 0; u < state.lost.size(); ++u) {
    state.lost[u] += drops_ringing ? state.piece_errors[u] : 0;
    state.piece_errors[u] = 0;
  }
  state.starts_piece = true;
  state.piece += state.time == timetable_.piece_end(state.piece) ? 1 : 0;
  if (state.piece == timetable_.pieces()) {
    state.status = Status::finished;
  }
}

LeftEnd& Stepper::left_end(const MarchState& state) {
  LeftEnd& left = state.windows == 0 ? conditions_ : transfer_;
  left.offset = state.starts_piece ? time_rounding(pass_.problem(), state.time).offset : 0;
  if (std::abs(left.offset) > correctable_offset * std::abs(points_[1] - points_[0])) {
    left.offset = 0;
  }
  if (left.holds_conditions) {
    return left;
  }
  for (std::size_t u = 0; u < left.rows.size(); ++u) {
    left.rows[u].value = state.values[u] + left.offset * state.slopes[u];
  }
  left.weights.assign(left.rows.size(), state.transfer_weight);
  // The end values break the constraints by their error. A much shorter window would differentiate that, so
  // it takes only the values that are free.
  if (pass_.prepared->index > 1 && (state.starts_piece || state.cut || state.control.rejections() > 1)) {
    const std::vector<bool> is_free = guard_.free_unknowns(timetable_.piece(state.piece), state.time);
    if (std::ranges::count(is_free, false) > 0) {
      std::ranges::transform(is_free, left.weights.begin(), [](bool imposed) { return imposed ? 1.0 : 0.0; });
    }
  }
  return left;
}

int Stepper::next_run_length(const MarchState& state) {
  const auto count = std::min<std::int64_t>(
      {state.control.run_length(), state.fitting_windows, state.most_windows - state.windows});
  timetable_.lay_out(state.piece, state.time, state.control.step(), static_cast<int>(count), points_);
  points_.back() = state.cut.value_or(points_.back());
  return static_cast<int>(points_.size()) - 1;
}

bool Stepper::solve(const Team& team, MarchState& state) {
  team.together([&] { run_.begin(team, points_, left_end(state), state); });
  if (!is_linear_) {
    run_.predict(rejected_position_ == state.windows ? rejected_
                 : state.windows == 0                ? pass_.start
                                                     : state.curve);
    events_.lock_switches(state);
  }
  const Corrected corrected = is_linear_ ? correct_linear(team, run_, state) : correct_nonlinear(run_, state);
  ++state.attempts;
  state.corrections += corrected.steps;
  rejected_position_ = -1;
  return is_linear_ || corrected.end != Corrected::End::not_finite;
}

bool Stepper::judge(const Team& team, MarchState& state, StepControl::Outcome& outcome) {
  inspector_.inspect(team, state);
  const bool may_extend = pass_.precision == Precision::automatic && !state.is_extended;
  double noise_ratio = 0;
  for (; outcome.accepted < outcome.tried; ++outcome.accepted) {
    const Finding found = inspector_.finding(outcome.accepted);
    outcome.failure = found.error_ratio;
    noise_ratio = std::max(noise_ratio, found.error_ratio <= 1 ? found.noise_ratio : 0);
    const bool needs_change = found.staleness > 1 || (may_extend && found.noise_ratio > 1);
    if (found.error_ratio > 1 || (outcome.accepted > 0 && needs_change)) {
      break;
    }
    outcome.worst_accepted = std::max(outcome.worst_accepted, found.error_ratio);
  }
  if (!is_linear_ && inspector_.finding(0).error_ratio < far_off) {
    rejected_ = run_.curve();
    rejected_position_ = state.windows;
  }
  const bool is_stale = reweigh(team, run_, local_, std::max(outcome.accepted, 1) - 1, state, measures_);
  if (outcome.accepted > 0) {
    choose_precision(pass_, noise_ratio, state);
  }
  const bool extends = may_extend && state.is_extended && inspector_.finding(0).noise_ratio > 1;
  const bool repeats = extends || (is_stale && outcome.accepted <= 1 && state.rescalings < most_rescalings);
  state.rescalings += repeats ? 1 : 0;
  return !repeats;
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
    const Finding found = inspector_.finding(j);
    const double step = std::abs(points_[j + 1] - points_[j]);
    state.modes = found.modes;
    state.modes_resolved =
        state.modes_resolved && found.modes.is_known && step <= 2 * guard_slack * found.modes.longest_step();
    state.growth += step * found.modes.growth_rate;
    raise_to(state.residual, found.residual);
    state.squared_residual += found.squared_residual;
  }
  // Every rank holds the transfer matrices of a whole run, and its share of the rest.
  const double k = run_.basis().differentiated;
  const double doubles =
      k * k + static_cast<double>(run_.solver().window_size()) / pass_.prepared->comm.size();
  state.fitting_windows = 1 + static_cast<std::int64_t>(run_bytes / sizeof(double) / (doubles + 1));
  state.last_correction = run_.relative_correction(state);
  state.was_ever_extended = state.was_ever_extended || run_.is_extended();
  state.windows += accepted;
  state.time = points_[accepted];
  state.starts_piece = false;
  state.rescalings = state.cuts = state.turns = 0;
  if (!is_linear_) {
    state.curve = run_.curve();
    guard_.keep(state.time);
  }
}

/// A mode at rest never overflows, however fast it grows. The guard would follow it until the cap.
bool Stepper::is_hopeless(const MarchState& state) const {
  const double remaining = std::abs(timetable_.piece_end(state.piece) - state.time);
  return state.growth > beyond_doubles && !run_.equations().jacobians_vary() &&
         remaining / state.modes.longest_step() > static_cast<double>(state.most_windows);
}

void Stepper::advance(const Team& team, MarchState& state) {
  if (state.windows >= state.most_windows || state.attempts / most_attempts > state.most_windows ||
      is_hopeless(state)) {
    state.status = Status::cap;
    return;
  }
  if (state.starts_piece && state.control.rejections() == 0 && state.rescalings == 0) {
    start_piece(state);
  }
  const int length = next_run_length(state);
  StepControl::Outcome outcome{.step = std::abs(points_.back() - points_[0]) / length, .tried = length};
  const bool is_solved = solve(team, state);
  if (!is_solved) {
    outcome.failure = aimed_error / std::pow(failure_shrinking, pass_.degree - 2);
  } else if (!judge(team, state, outcome)) {
    return;
  }

  const bool is_shortest = length == 1 && outcome.step < 2 * timetable_.shortest_step(state.time);
  if (outcome.accepted == 0 && is_shortest) {
    // Its error goes into the estimate. A jump of a callback is passed in this way.
    if (!is_solved || !std::isfinite(local_.error_ratio(0, state)) ||
        ++state.forced_windows > most_forced_windows) {
      state.status = Status::breakdown;
      return;
    }
    outcome.accepted = 1;
    outcome.worst_accepted = aimed_error / std::ldexp(1.0, pass_.degree - 2);
  } else if (outcome.accepted > 0 && !is_shortest) {
    state.forced_windows = 0;
  }
  if (outcome.accepted > 0 && !is_linear_ && !events_.admit(state)) {
    return;
  }
  if (outcome.accepted > 0 && state.starts_piece && pass_.prepared->index > 1 && !is_shortest &&
      local_.breach_ratio(0, state) > clear_breach) {
    state.status = Status::breakdown;
    state.obstacle = Obstacle::jump;
    return;
  }
  if (outcome.accepted > 0) {
    accept(team, outcome.accepted, state);
  }
  // A window that was cut short says nothing about the step.
  if (!std::exchange(state.cut, std::nullopt) || outcome.accepted == 0) {
    outcome.longest_step = state.modes.longest_step();
    state.control.update(outcome);
  }
  const bool switches = outcome.accepted > 0 && events_.switches();
  if (switches) {
    events_.pass_switch(state);
    state.control.restart(state.control.step());
  }
  if (switches || state.time == timetable_.piece_end(state.piece)) {
    end_piece(state);
  }
}

}  // namespace lsdae::detail
