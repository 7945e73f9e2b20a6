#include "expression/switches.hpp"

#include <fmt/core.h>

#include <charconv>
#include <limits>

#include "expression/zeros.hpp"

namespace lsdae::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
// Two spellings of one time differ by fewer rounding units than this.
constexpr double spelling = 32 * epsilon;
// What walking past a node and sorting a change in cost, in evaluations.
constexpr std::size_t walk_cost = 10;
constexpr std::size_t sort_cost = 40;

/// The time in the range that a user would have written: a short decimal, or else the guess.
double plainest_in(Range range, double guess) {
  if (!range.excludes_zero()) {
    return 0;
  }
  const double middle = range.low + (range.high - range.low) / 2;
  for (int digits = range.high - range.low > spelling * std::abs(middle) ? 1 : 14; digits <= 14; ++digits) {
    const std::string text = fmt::format("{:.{}g}", middle, digits);
    double rounded = middle;
    std::from_chars(text.data(), text.data() + text.size(), rounded);
    if (rounded >= range.low && rounded <= range.high) {
      return rounded;
    }
  }
  return guess;
}

Range hull(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

}  // namespace

void SwitchFinder::check_limits(std::size_t count) const {
  if (count > limits::switches) {
    throw LimitExceeded(
        fmt::format("step, sign, abs, min and max switch more than {} times in the interval, "
                    "which is the limit",
                    limits::switches));
  }
  if (budget_.is_spent()) {
    throw LimitExceeded(
        fmt::format("finding where step, sign, abs, min and max switch takes more than {} "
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
    for (const Range blur : sign_changes(graph_, argument, interval_, budget_)) {
      const double root = slope.value_or(0) != 0 ? -ValuesAt(graph_, 0)(argument) / *slope
                                                 : blur.low + (blur.high - blur.low) / 2;
      entry->second.push_back({blur, std::fmin(std::fmax(root, blur.low), blur.high),
                               spelling * (slope ? blur : interval_).largest_size()});
    }
    check_limits(entry->second.size());
  }
  return entry->second;
}

std::vector<Switch> SwitchFinder::switches_of(std::span<const Id> formulas, std::vector<double> preferred) {
  std::vector<Change> changes;
  for (const Id id : graph_.walk(formulas, [&](Id next) {
         return graph_[next].has_switch ? Graph::Visit::all : Graph::Visit::skip;
       })) {
    budget_.spend(walk_cost);
    if (const Node node = graph_[id]; is_switch(node.op)) {
      const std::vector<Change>& more =
          changes_of(node.right == no_id ? node.left : graph_.subtract(node.left, node.right));
      changes.insert(changes.end(), more.begin(), more.end());
      budget_.spend(sort_cost * more.size());
    }
    check_limits(0);
  }
  std::ranges::sort(changes, {}, [](const Change& change) { return change.blur.low - change.slack; });
  std::ranges::sort(preferred);

  std::vector<Switch> switches;
  for (std::size_t i = 0; i < changes.size();) {
    const double guess = changes[i].time;
    Range blur = changes[i].blur;
    Range reach{blur.low - changes[i].slack, blur.high + changes[i].slack};
    for (++i; i < changes.size() && changes[i].blur.low - changes[i].slack <= reach.high; ++i) {
      blur = hull(blur, changes[i].blur);
      reach.high = std::max(reach.high, changes[i].blur.high + changes[i].slack);
    }
    const auto given = std::ranges::lower_bound(preferred, reach.low);
    double time = given != preferred.end() && *given <= reach.high ? *given : plainest_in(blur, guess);
    time = reach.low <= interval_.low ? interval_.low : time;
    time = reach.high >= interval_.high ? interval_.high : time;
    switches.push_back({time, hull(blur, {time, time})});
  }
  check_limits(switches.size());
  return switches;
}

// A sum of continuous terms is continuous. Evaluating all of a long waveform at each of its corners would
// take quadratic time.
std::optional<double> SwitchFinder::first_jump(Id formula) {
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
    if (!is_linear(graph_[term]) && first_jump_as_a_whole(term)) {
      return first_jump_as_a_whole(formula);
    }
  }
  return std::nullopt;
}

std::optional<double> SwitchFinder::first_jump_as_a_whole(Id formula) {
  Probe value(graph_, formula, budget_);
  Probe slope(graph_, graph_.derivative(formula), budget_);
  for (const auto& [time, blur] : switches_of({&formula, 1})) {
    const Range before = value.with_rounding(blur.low);
    const Range after = value.with_rounding(blur.high);
    const double steepest = std::fmax(std::abs(slope.at(blur.low)), std::abs(slope.at(blur.high)));
    const double drift = std::fmax(4 * steepest * (blur.high - blur.low), vanished);
    if (time > interval_.low && time < interval_.high &&
        std::max(after.low - before.high, before.low - after.high) > drift) {
      return time;
    }
    check_limits(0);
  }
  return std::nullopt;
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

double clear_of(std::span<const Switch> blurred, double t) {
  const auto next = std::ranges::lower_bound(blurred, t, {}, [](const Switch& one) { return one.blur.high; });
  if (next == blurred.end() || t <= next->blur.low) {
    return t;
  }
  return t < next->time ? next->blur.low : next->blur.high;
}

}  // namespace lsdae::detail
