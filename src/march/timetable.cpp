#include "march/timetable.hpp"

#include <algorithm>
#include <cmath>

#include "march/constants.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

double spacing_of_doubles(double t) { return std::nextafter(std::abs(t), HUGE_VAL) - std::abs(t); }

}  // namespace

Timetable::Timetable(const Problem& problem, bool is_backward)
    : direction_(is_backward ? -1 : 1), ends_(breakpoints_of(problem)), features_(features_of(problem)) {
  ends_.insert(ends_.begin(), problem.start);
  ends_.push_back(problem.end);
  if (is_backward) {
    std::ranges::reverse(ends_);
  }
  std::ranges::sort(features_, {}, &Feature::time);
}

Piece Timetable::piece(int piece) const {
  return {std::min(ends_[piece], ends_[piece + 1]), std::max(ends_[piece], ends_[piece + 1])};
}

double Timetable::shortest_step(double time) const {
  return std::max(marching::fewest_doubles * spacing_of_doubles(time),
                  marching::shortest_share * std::abs(ends_.back() - ends_.front()));
}

double Timetable::reach(double time) const {
  // Windows close in on a feature geometrically, and leave it likewise.
  constexpr double approach = 0.75;
  constexpr double departure = 3;
  constexpr std::ptrdiff_t neighbours = 4;
  const auto next = std::ranges::lower_bound(features_, time, {}, &Feature::time);
  double reach = HUGE_VAL;
  for (const auto& [centre, width] :
       std::ranges::subrange(next - std::min(neighbours, next - features_.begin()),
                             next + std::min(neighbours, features_.end() - next))) {
    const double ahead = direction_ * (centre - time);
    // One that has been left far behind holds back no run.
    if (ahead > -marching::feature_reach * width) {
      reach = std::min(reach, std::max(2 * width, ahead > 0 ? approach * ahead : -departure * ahead));
    }
  }
  return reach;
}

void Timetable::lay_out(int piece, double time, double step, int count, std::vector<double>& points) const {
  // The last windows of a piece may be this much longer than asked for.
  constexpr double stretch = 1.03;
  // Steps of so many doubles are rounded to whole ones, so that they are all exactly alike.
  constexpr double roundable = 1e5;
  const double end = piece_end(piece);
  const double remaining = std::abs(end - time);
  const double free = reach(time);
  step = std::max(std::min(step, free), shortest_step(time));
  const double needed = std::ceil(remaining / (stretch * step));
  count = static_cast<int>(std::clamp(std::min(free / step, needed), 1.0, 1.0 * count));
  if (needed <= count + 2) {
    step = remaining / needed;
  }
  const double grid =
      spacing_of_doubles(std::max(std::abs(time), std::abs(time + direction_ * count * step)));
  const bool rounds = count > 1 && step > roundable * grid;
  const auto on_grid = [&](double t) { return rounds ? std::round(t / grid) * grid : t; };
  points.assign(1, time);
  for (int j = 1; j <= count; ++j) {
    points.push_back(j == needed ? end : on_grid(time) + direction_ * j * on_grid(step));
  }
}

}  // namespace lsdae::detail
