#include "expression/switches.hpp"

#include <fmt/core.h>

#include <limits>
#include <numeric>
#include <unordered_set>

#include "expression/zeros.hpp"
#include "support/rounding.hpp"

namespace lsdae::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
// What walking past a node and sorting a change in cost, in evaluations.
constexpr std::size_t walk_cost = 10;
constexpr std::size_t sort_cost = 40;

}  // namespace

void check_search(std::size_t count, const SearchBudget& budget) {
  if (count > limits::switches) {
    throw LimitExceeded(
        fmt::format("step, floor, abs and the like switch more than {} times in the interval, "
                    "which is the limit",
                    limits::switches));
  }
  if (budget.is_spent()) {
    throw LimitExceeded(
        fmt::format("finding where step, floor, abs and the like switch takes more than {} "
                    "operations, which is the limit; simplify their arguments",
                    limits::search_work));
  }
}

const std::vector<SwitchFinder::Change>& SwitchFinder::changes_of(Id argument) {
  const auto [entry, added] = changes_.try_emplace(argument);
  if (added) {
    // The zero of a linear argument has a small relative error. That of sin(t + pi) at 0 has not.
    const auto slope =
        graph_[argument].has_switch ? std::nullopt : graph_.value_of(graph_.derivative(argument));
    const std::vector<Range> blurs = sign_changes(graph_, argument, interval_, budget_);
    check_limits(blurs.size());
    const Program program = blurs.empty() ? Program() : compile(graph_, {&argument, 1});
    for (std::size_t i = 0; i < blurs.size(); ++i) {
      const Range blur = blurs[i];
      const double size = (slope ? blur : interval_).largest_size();
      const double slack = time_spelling * size;
      const Range room{
          i == 0 ? interval_.low - slack : std::midpoint(blurs[i - 1].high, blur.low),
          i + 1 == blurs.size() ? interval_.high + slack : std::midpoint(blur.high, blurs[i + 1].low)};
      entry->second.push_back({blur, slack, precise_root(program, blur, room, size, budget_)});
    }
    check_limits(entry->second.size());
  }
  return entry->second;
}

const std::vector<SwitchFinder::Change>& SwitchFinder::changes_at(Id id) {
  const Node node = graph_[id];
  if (!is_spline(node.op) && node.op != Op::floor) {
    return changes_of(node.op == Op::min || node.op == Op::max ? graph_.subtract(node.left, node.right)
                                                               : node.left);
  }
  const Spline* spline = is_spline(node.op) ? graph_.spline_of(id).get() : nullptr;
  const auto [entry, added] = crossings_.try_emplace({spline, node.left});
  if (added) {
    entry->second = crossings_of(node.left, spline);
  }
  // The search for a kink leaves the rounding of an Extended in its time.
  for (std::size_t i = 0; added && node.op == Op::patch && i < entry->second.size(); ++i) {
    entry->second[i].root.uncertainty = extended_rounding * interval_.largest_size();
    entry->second[i].slack = time_spelling * interval_.largest_size();
  }
  return entry->second;
}

Switch SwitchFinder::merged(std::span<const Change> changes, Range reach,
                            std::span<const double> preferred) const {
  const Root& best = std::ranges::min_element(changes, {}, [](const Change& change) {
                       return change.root.uncertainty;
                     })->root;
  Extended time = best.time;
  if (const auto given = std::ranges::lower_bound(preferred, reach.low);
      given != preferred.end() && *given <= reach.high) {
    // A larger offset would put the switch beyond the times at which the solver takes one-sided values.
    time = std::abs(*given - time.high) <= epsilon * std::abs(*given) ? Extended(*given, (time - *given).high)
                                                                      : *given;
  }
  time = reach.low <= interval_.low ? start_ : time;
  time = reach.high >= interval_.high ? end_ : time;
  Switch result{time.high, {time.high, time.high}, time.low};
  for (const auto& [blur, slack, root] : changes) {
    const double distance = abs(root.time - time).high + root.uncertainty;
    result.blur = hull(hull(result.blur, blur), {root.time.high, root.time.high});
    result.uncertainty = std::max(result.uncertainty, distance);
  }
  return result;
}

std::vector<Switch> SwitchFinder::switches_of(std::span<const Id> formulas, std::vector<double> preferred) {
  std::vector<Change> changes;
  std::size_t knots = 0;
  std::unordered_set<const std::vector<Change>*> taken;
  for (const Id id : graph_.walk(formulas, [&](Id next) {
         return graph_[next].has_switch ? Graph::Visit::all : Graph::Visit::skip;
       })) {
    budget_.spend(walk_cost);
    if (is_switch(graph_[id].op)) {
      const std::vector<Change>& more = changes_at(id);
      if (taken.insert(&more).second) {
        changes.insert(changes.end(), more.begin(), more.end());
        budget_.spend(graph_[id].op == Op::table ? more.size() : sort_cost * more.size());
        knots += graph_[id].op == Op::table ? more.size() : 0;
      }
    }
    check_knots(knots);
    check_limits(0);
  }
  std::ranges::sort(changes, {}, [](const Change& change) { return change.reach().low; });
  std::ranges::sort(preferred);

  std::vector<Switch> switches;
  for (std::size_t first = 0, end = 0; first < changes.size(); first = end) {
    Range reach = changes[first].reach();
    for (; end < changes.size() && changes[end].reach().low <= reach.high; ++end) {
      reach = hull(reach, changes[end].reach());
    }
    switches.push_back(merged(std::span(changes).subspan(first, end - first), reach, preferred));
  }
  check_limits(switches.size() - std::min(knots, switches.size()));
  return switches;
}

// A sum of continuous terms is continuous. Evaluating all of a long waveform at each of its corners would
// take quadratic time.
std::vector<Switch> SwitchFinder::jumps_of(Id formula, Where where) {
  const auto is_linear = [&](const Node& node) {
    return node.op == Op::add || node.op == Op::subtract || node.op == Op::negate ||
           (node.op == Op::multiply && graph_.value_of(node.left));
  };
  const auto visit = [&](Id id) {
    if (!graph_[id].has_switch) {
      return Graph::Visit::skip;
    }
    return is_linear(graph_[id]) ? Graph::Visit::all : Graph::Visit::leaf;
  };
  for (const Id term : graph_.walk({&formula, 1}, visit)) {
    budget_.spend(walk_cost);
    if (!is_linear(graph_[term]) && !jumps_as_a_whole(term, where).empty()) {
      return jumps_as_a_whole(formula, where);
    }
  }
  return {};
}

Range SwitchFinder::both_sides_of(const Switch& found) const {
  const bool is_inside = found.time > interval_.low && found.time < interval_.high;
  const double slack = is_inside ? 0 : time_spelling * interval_.largest_size();
  return {around(found.blur.low - slack).low, around(found.blur.high + slack).high};
}

std::vector<Switch> SwitchFinder::jumps_as_a_whole(Id formula, Where where) {
  Probe value(graph_, formula, budget_);
  Probe slope(graph_, graph_.derivative(formula), budget_);
  std::vector<Switch> jumps;
  for (const Switch& found : switches_of({&formula, 1})) {
    if (where != (found.time == interval_.low
                      ? Where::start
                      : (found.time == interval_.high ? Where::end : Where::inside))) {
      continue;
    }
    const Range blur = both_sides_of(found);
    const Range before = value.with_rounding(blur.low);
    const Range after = value.with_rounding(blur.high);
    const double steepest = std::fmax(std::abs(slope.at(blur.low)), std::abs(slope.at(blur.high)));
    const double drift = std::fmax(4 * steepest * (blur.high - blur.low), vanished);
    if (std::max(after.low - before.high, before.low - after.high) > drift) {
      jumps.push_back(found);
    }
    check_limits(0);
  }
  return jumps;
}

void check_knots(std::size_t count) {
  if (count > limits::breakpoints) {
    throw LimitExceeded(fmt::format("the tables pass more than {} knots in the interval, which is the limit",
                                    limits::breakpoints));
  }
}

std::vector<Switch> blurred_among(std::span<const Switch> switches) {
  std::vector<Switch> blurred;
  for (const Switch& candidate : switches) {
    const double sharp = std::max(3 * epsilon * std::abs(candidate.time), vanished);
    if (candidate.time - candidate.blur.low > sharp || candidate.blur.high - candidate.time > sharp) {
      blurred.push_back(candidate);
    }
  }
  return blurred;
}

std::optional<double> clear_of(std::span<const Switch> blurred, Extended t) {
  const auto next =
      std::ranges::lower_bound(blurred, t.high, {}, [](const Switch& one) { return one.blur.high; });
  if (next == blurred.end() || t.high < next->blur.low) {
    return std::nullopt;
  }
  // The precise time may lie up to half a rounding unit outside the blur.
  return t < next->precise_time() ? around(next->blur.low).low : around(next->blur.high).high;
}

}  // namespace lsdae::detail
