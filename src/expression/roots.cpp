#include "expression/roots.hpp"

#include <numeric>

#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

// What an operation in Extended costs, in evaluations in double.
constexpr std::size_t extended_cost = 2;
constexpr double widening = 16;
// From the width of a blur, two steps of the secant rule reach the rounding of an Extended.
constexpr int secant_steps = 2;

struct Point {
  Extended time;
  Extended value;

  /// A time outside the formula's domain has a sign of its own.
  [[nodiscard]] int sign() const {
    return std::isnan(value.high) ? 2 : (value > 0 ? 1 : 0) - (value < 0 ? 1 : 0);
  }
};

}  // namespace

Root precise_root(const Program& program, Range blur, Range room, double size, SearchBudget& budget) {
  const auto at = [&](Extended t) {
    Point point{t};
    budget.spend(extended_cost * program.instructions.size());
    run(program, {&t, 1}, {&point.value, 1});
    return point;
  };
  const double resolution = std::max(extended_rounding * size, vanished);
  Point low = at(blur.low);
  Point high = at(blur.high);
  double reach = std::max(double_rounding * size, resolution);
  for (; low.sign() == high.sign(); reach *= widening) {
    if (low.time <= room.low && high.time >= room.high) {
      // Only rounding made a change of it, as of a double zero.
      return {std::midpoint(blur.low, blur.high), blur.high - blur.low};
    }
    low = at(std::max(blur.low - reach, room.low));
    high = at(std::min(blur.high + reach, room.high));
  }

  const int before = low.sign();
  const auto is_change = [&](Extended t) {
    return at(t - resolution).sign() == before && at(t + resolution).sign() != before;
  };
  const auto found = [&](Extended t) {
    for (const double plain : {0.0, t.high}) {
      if (abs(t - plain) <= resolution && at(plain).value == 0) {
        return Root{plain, 0};
      }
    }
    return Root{t, resolution};
  };
  Point older = low;
  Point newer = high;
  for (int step = 0; step < secant_steps && newer.value != older.value; ++step) {
    older = std::exchange(
        newer, at(newer.time - newer.value / (newer.value - older.value) * (newer.time - older.time)));
  }
  if (newer.time >= low.time - resolution && newer.time <= high.time + resolution && is_change(newer.time)) {
    return found(newer.time);
  }
  // The formula jumps there, has a multiple zero, or cancels.
  while (high.time - low.time > resolution && !budget.is_spent()) {
    const Point middle = at(low.time + (high.time - low.time) * 0.5);
    if (middle.time <= low.time || middle.time >= high.time) {
      break;
    }
    (middle.sign() == before ? low : high) = middle;
  }
  return found(high.time);
}

}  // namespace lsdae::detail
