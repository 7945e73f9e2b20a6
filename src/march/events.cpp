#include "march/events.hpp"

#include <algorithm>

#include "support/rounding.hpp"

namespace lsdae::detail {

using namespace marching;

namespace {

void stop(MarchState& state, Obstacle obstacle, int which = 0) {
  state.status = MarchPosition::Status::breakdown;
  state.obstacle = obstacle;
  state.obstacle_switch = which;
}

}  // namespace

void Events::lock_switches(MarchState& state) {
  Equations& equations = run_.equations();
  if (std::ssize(state.sides) > 0 && state.sides[0] == 0) {
    const int points = run_.basis().points();
    std::vector<double> arguments(state.sides.size() * points);
    run_.evaluate();
    equations.switch_arguments(run_.states(), arguments);
    for (std::size_t s = 0; s < state.sides.size(); ++s) {
      state.sides[s] = arguments[s * points] < 0 ? -1 : 1;
    }
  }
  for (int s = 0; s < std::ssize(state.sides); ++s) {
    equations.lock(s, static_cast<int>(state.sides[s]));
  }
}

bool Events::admit(MarchState& state) {
  crossing_.reset();
  return (state.sides.empty() || admit_switches(state)) && admit_orientation(state);
}

bool Events::admit_switches(MarchState& state) {
  const std::optional<SwitchWatch::Crossing> crossing = watch_.first_crossing(state.sides);
  if (!crossing) {
    return true;
  }
  const double step = run_.step(0);
  if (crossing->tau * std::abs(step) < timetable_.shortest_step(state.time)) {
    // If each choice of sides contradicts itself, the solution slides along the switch.
    if (++state.turns > 2 * std::ssize(state.sides) + 1) {
      stop(state, Obstacle::sliding, crossing->which);
    }
    state.sides[crossing->which] *= -1;
    state.starts_piece = true;
    state.cut.reset();
    return false;
  }
  const double time = state.time + crossing->tau * step;
  if ((time - timetable_.piece_end(state.piece)) * step >= 0) {
    return true;
  }
  const Pass& pass = run_.pass();
  const double close = std::max(
      switch_share * pass.share * std::max(pass.prepared->tolerance.rtol, double_rounding) * std::abs(step),
      4 * double_rounding * std::abs(time));
  if (std::abs(time - run_.end(0)) <= close || state.cuts == most_cuts) {
    crossing_ = crossing;
    return true;
  }
  ++state.cuts;
  state.cut = time;
  return false;
}

/// The determinant of a regular DAE keeps its sign along a solution.
bool Events::admit_orientation(MarchState& state) {
  const int orientation = guard_.orientation();
  if (orientation * state.orientation < 0 && !state.starts_piece &&
      guard_.confirms_singular_point(run_.curve())) {
    if (std::abs(run_.step(0)) < located_singularity * run_.pass().prepared->length()) {
      stop(state, Obstacle::singular_point);
    }
    state.cut = state.time + run_.step(0) / 2;
    return false;
  }
  state.orientation = orientation;
  return true;
}

void Events::pass_switch(MarchState& state) const {
  const auto [which, tau] = *crossing_;
  state.sides[which] *= -1;
  state.turns = 1;
  state.switch_uncertainty = watch_.uncertainty(which) + std::abs((tau - 1) * run_.step(0));
  if (std::abs(state.time - state.chatter_start) > chatter_span * run_.pass().prepared->length()) {
    state.chatter_start = state.time;
    state.chatter = 0;
  }
  if (++state.chatter > most_chatter + std::ssize(state.sides)) {
    stop(state, Obstacle::chatter, which);
  }
}

}  // namespace lsdae::detail
