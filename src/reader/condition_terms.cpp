#include "reader/condition_terms.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "expression/linear_form.hpp"
#include "expression/switches.hpp"

namespace lsdae::detail {

Id ConditionTerms::accumulated(Id slope, Id first, const std::string& name, const Item& origin) {
  const auto [entry, added] = accumulated_.try_emplace({slope, first});
  if (added) {
    // Texts in a loop look alike.
    const bool is_taken = std::ranges::count(model_.unknowns, name) > 0;
    const Id unknown =
        model_.add_unknown(is_taken ? fmt::format("{} #{}", name, model_.unknowns.size() + 1) : name);
    Written written{graph_.subtract(graph_.apply(Op::prime, unknown), slope),
                    &origin,
                    {0, origin.text.size()},
                    {},
                    fmt::format("the equation added for {}", model_.unknowns.back())};
    model_.equations.push_back(written);
    written.id = graph_.apply(Op::at_start, graph_.subtract(unknown, first));
    written.purpose = fmt::format("the start that is added for {}", model_.unknowns.back());
    conditions_.push_back(written);
    entry->second = graph_.apply(Op::at_end, unknown);
  }
  return entry->second;
}

Id ConditionTerms::integral(Id formula, const std::string& name, const Item& origin) {
  return accumulated(formula, graph_.constant(0), name, origin);
}

void ConditionTerms::survey_equations() {
  std::vector<Id> equations(model_.equations.size());
  std::ranges::transform(model_.equations, equations.begin(), &Written::id);
  std::vector<Id> data;
  for (const Id id : graph_.walk(equations, [&](Id next) {
         return graph_[next].is_known() ? Graph::Visit::leaf : Graph::Visit::all;
       })) {
    if (graph_[id].is_known()) {
      data.push_back(id);
    } else if (graph_[id].op == Op::prime && model_.piecewise.empty()) {
      continuous_.insert(graph_[id].left);
    }
  }
  switch_times_ = {model_.start, model_.end};
  for (const Switch& found : SwitchFinder(graph_, model_.start, model_.end).switches_of(data)) {
    switch_times_.push_back(found.precise_time());
  }
  std::ranges::sort(switch_times_);
}

// The added unknown follows the formula up to the time, and rests from there on.
Id ConditionTerms::value_inside(Id formula, Extended time, const std::string& name, const Item& origin) {
  if (switch_times_.empty()) {
    survey_equations();
  }
  const auto since = [&](Extended from) { return graph_.subtract(graph_.time(), graph_.constant(from)); };
  const auto is_continuous = [&](Id id) { return continuous_.contains(id); };
  Id followed = formula;
  if (!is_continuous(formula) &&
      (graph_[formula].has_switch || !std::ranges::all_of(variables_in(graph_, formula), is_continuous))) {
    // It may jump at any switch. A hat function that vanishes at the nearest ones makes it continuous.
    const double slack = time_spelling * std::abs(time.high);
    const auto next = std::upper_bound(switch_times_.begin() + 1, switch_times_.end() - 1, time + slack);
    const Extended previous = *std::prev(std::lower_bound(switch_times_.begin() + 1, next, time - slack));
    const Id rising = graph_.divide(since(previous), graph_.constant(time - previous));
    const Id falling = graph_.divide(since(*next), graph_.constant(time - *next));
    followed = graph_.multiply(
        graph_.apply(Op::max, graph_.apply(Op::min, rising, falling), graph_.constant(0)), formula);
  }
  model_.scope.brackets.try_emplace(followed, fmt::format("(what leads to {})", name));
  const Id is_before = graph_.apply(Op::step, graph_.negate(since(time)));
  return accumulated(graph_.multiply(is_before, graph_.apply(Op::prime, followed)),
                     followed == formula ? formula : graph_.constant(0), name, origin);
}

}  // namespace lsdae::detail
