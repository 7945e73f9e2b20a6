#include "expression/switches.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

/// The breaks of the table that lie in the range, or without a table the whole numbers.
std::vector<Extended> levels_in(Range range, const Spline* table, const SearchBudget& budget) {
  const double slack = time_spelling * range.largest_size();
  range = {range.low - slack, range.high + slack};
  if (table != nullptr) {
    return {std::ranges::lower_bound(table->breaks, range.low, {}, &Extended::high),
            std::ranges::upper_bound(table->breaks, range.high, {}, &Extended::high)};
  }
  const double count = std::floor(range.high) - std::ceil(range.low) + 1;
  check_search(count <= limits::switches ? 0 : limits::switches + 1, budget);
  std::vector<Extended> levels;
  levels.reserve(count > 0 ? static_cast<std::size_t>(count) : 0);
  for (int i = 0; i < count; ++i) {
    levels.emplace_back(std::ceil(range.low) + i);
  }
  return levels;
}

/// Tighter than one enclosure, and without the places where the formula is undefined.
Range values_of(Probe& probe, Range interval) {
  constexpr int parts = 256;
  const double width = (interval.high - interval.low) / parts;
  Range values{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  for (int i = 0; i < parts; ++i) {
    const Range part{interval.low + i * width,
                     i + 1 == parts ? interval.high : interval.low + (i + 1) * width};
    const Range enclosure = probe.over(part).front();
    for (const double value : {enclosure.low, enclosure.high, probe.at(part.low), probe.at(part.high)}) {
      values = std::isfinite(value) ? hull(values, {value, value}) : values;
    }
  }
  return values.low <= values.high ? values : Range();
}

}  // namespace

std::vector<SwitchFinder::Change> SwitchFinder::crossings_of(Id argument, const Spline* table) {
  std::vector<Change> changes;
  const auto check_count = [&] {
    check_knots(changes.size());
    check_limits(table == nullptr ? changes.size() : 0);
  };
  Probe probe(graph_, argument, budget_);
  const Id slope = graph_.derivative(argument);
  if (!graph_.is(graph_.derivative(slope), 0)) {
    for (const Extended level : levels_in(values_of(probe, interval_), table, budget_)) {
      const std::vector<Change>& more = changes_of(graph_.subtract(argument, graph_.constant(level)));
      changes.insert(changes.end(), more.begin(), more.end());
      check_count();
    }
    return changes;
  }

  // Between its own switches the argument is a straight line, which needs no search.
  const Program line = compile(graph_, std::array{argument, slope});
  std::vector<Switch> ends = switches_of({&argument, 1});
  ends.push_back({interval_.high});
  const bool is_time = graph_[argument].op == Op::time;
  double start = interval_.low;
  for (const Switch& end : ends) {
    const Range piece{std::exchange(start, end.time), end.time};
    const Extended middle = split_point(piece);
    std::array<Extended, 2> at_middle;
    run(line, {&middle, 1}, at_middle);
    budget_.spend(line.instructions.size());
    const auto [value, rate] = at_middle;
    const double first = (value + rate * (piece.low - middle)).high;
    const double last = (value + rate * (piece.high - middle)).high;
    if (rate == 0 || piece.low == piece.high || !std::isfinite(first - last)) {
      continue;
    }
    for (const Extended level : levels_in({std::min(first, last), std::max(first, last)}, table, budget_)) {
      const Extended time = is_time ? level : fold(Op::add, middle, (level - value) / rate);
      if (time < around(piece.low).low || time > around(piece.high).high) {
        continue;
      }
      const Range rounded = is_time ? Range() : probe.with_rounding(time.high);
      const double shift = std::fmax((rounded.high - rounded.low) / std::abs(rate.high), 0);
      changes.push_back({hull(around(time.high), {time.high - shift, time.high + shift}),
                         time_spelling * std::abs(time.high),
                         {time, time.low == 0 ? 0 : extended_rounding * piece.largest_size()}});
    }
    check_count();
  }
  return changes;
}

}  // namespace lsdae::detail
