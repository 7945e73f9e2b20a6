#include "reader/impulse_terms.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "expression/linear_form.hpp"
#include "expression/substitution.hpp"

namespace lsdae::detail {
namespace {

// Two limits that agree this well are one value.
constexpr double same_value = 1e-13;

/// Sorts them, adds those at one time, and drops what cancels.
std::vector<Impulse> merged(std::vector<Impulse> impulses) {
  std::ranges::sort(impulses, {}, [](const Impulse& impulse) { return impulse.at.time; });
  std::vector<Impulse> sums;
  for (Impulse& impulse : impulses) {
    if (sums.empty() || impulse.at.time - sums.back().at.time > time_spelling * std::abs(impulse.at.time)) {
      sums.push_back(std::move(impulse));
      continue;
    }
    std::vector<Extended>& weights = sums.back().weights;
    weights.resize(std::max(weights.size(), impulse.weights.size()));
    for (std::size_t k = 0; k < impulse.weights.size(); ++k) {
      weights[k] = fold(Op::add, weights[k], impulse.weights[k]);
    }
  }
  for (Impulse& sum : sums) {
    while (!sum.weights.empty() && sum.weights.back() == 0) {
      sum.weights.pop_back();
    }
  }
  std::erase_if(sums, [](const Impulse& sum) { return sum.weights.empty(); });
  return sums;
}

}  // namespace

void ImpulseTerms::refuse(const Impulse& impulse, std::string_view why) const {
  model_.document.refuse(*impulse.origin->item, impulse.origin->extent,
                         fmt::format("the impulse of {} at {} = {} {}", impulse.origin->text(true),
                                     model_.scope.variable, impulse.at.time, why));
}

std::array<Extended, 2> ImpulseTerms::limits_at(Id formula, const Switch& at) {
  const auto [entry, added] = programs_.try_emplace(formula);
  if (added) {
    entry->second = compile(graph_, {&formula, 1});
  }
  const Range guides = finder_.both_sides_of(at);
  std::array<Extended, 2> limits;
  for (const int side : {0, 1}) {
    run_on_branch<Extended>(entry->second, at.precise_time(), side == 0 ? guides.low : guides.high,
                            &limits[side], 1);
  }
  return limits;
}

Extended ImpulseTerms::value_at(Id formula, const Impulse& impulse) {
  auto [before, after] = limits_at(formula, impulse.at);
  before = impulse.at.time == model_.start.high ? after : before;
  after = impulse.at.time == model_.end.high ? before : after;
  // What the rounding of the time leaves of a zero, as in sin(t) at pi.
  const double noise =
      std::abs(limits_at(graph_.derivative(formula), impulse.at)[1].high) * impulse.at.uncertainty;
  if (abs(before) <= noise && abs(after) <= noise) {
    return 0;
  }
  if (!(abs(after - before) <= same_value * abs(after))) {
    refuse(impulse, "meets a factor that jumps or is not finite there, so that its strength is not defined");
  }
  return after;
}

// c times the k-th derivative of the impulse is the sum over j of (-1)^j C(k, j) c^(j) times the (k - j)-th.
Impulse ImpulseTerms::product(Id factor, const Impulse& impulse) {
  Impulse result{impulse.at, std::vector<Extended>(impulse.weights.size()), impulse.origin};
  std::vector<double> binomials(impulse.weights.size(), 1);
  for (std::size_t j = 0; j < impulse.weights.size(); ++j, factor = graph_.derivative(factor)) {
    const Extended value = value_at(factor, impulse);
    for (std::size_t k = j; k < impulse.weights.size(); ++k) {
      result.weights[k - j] += binomials[k] * value * impulse.weights[k];
      binomials[k] = -binomials[k] * (k - j) / (j + 1);
    }
  }
  return result;
}

// The argument passes zero, or jumps to or from it, as mod(t, 12) does.
std::vector<Impulse> ImpulseTerms::of_dirac(Id dirac) {
  const Id argument = graph_[dirac].left;
  std::vector<Impulse> impulses;
  for (const Switch& at : finder_.switches_of({&dirac, 1})) {
    const std::array<Extended, 2> values = limits_at(argument, at);
    const std::array<Extended, 2> slopes = limits_at(graph_.derivative(argument), at);
    const Range blur = finder_.both_sides_of(at);
    const auto is_zero = [&](int side) {
      return abs(values[side]) <= abs(slopes[side]) * (blur.high - blur.low);
    };
    if (is_zero(0) || is_zero(1)) {
      const Impulse& impulse = impulses.emplace_back(
          Impulse{at, {1 / abs(slopes[is_zero(1) ? 1 : 0])}, &model_.piecewise.at(dirac)});
      if (!std::isfinite(impulse.weights[0].high)) {
        refuse(impulse, "has no strength, since its argument has no slope there");
      }
    }
  }
  return impulses;
}

const std::vector<Impulse>& ImpulseTerms::of_source(Id source) {
  if (const auto found = sources_.find(source); found != sources_.end()) {
    return found->second;
  }
  if (graph_[source].op == Op::dirac) {
    return sources_[source] = of_dirac(source);
  }
  const Id differentiated = graph_[source].right;
  std::vector<Impulse> impulses = of(differentiated);
  for (Impulse& impulse : impulses) {
    impulse.weights.insert(impulse.weights.begin(), 0);
  }
  for (const Switch& at : finder_.jumps_of(differentiated)) {
    const auto [before, after] = limits_at(differentiated, at);
    impulses.push_back({at, {after - before}, &model_.piecewise.at(source)});
  }
  return sources_[source] = merged(std::move(impulses));
}

// Each source of impulses becomes a variable, whose coefficient the gradient gives.
std::vector<Impulse> ImpulseTerms::of(Id formula) {
  const auto is_source = [&](Id id) { return graph_[id].op == Op::dirac || graph_[id].op == Op::piecewise; };
  std::unordered_map<Id, Id> sources;
  const auto as_variable = [&](Id id) {
    if (!is_source(id) || of_source(id).empty()) {
      return id;
    }
    return sources.emplace(graph_.unknown(-1 - id), id).first->first;
  };
  const Id marked = Substitution(
      graph_, {[&](Id id) { return !graph_[id].has_switch || is_source(id) || is_variable(graph_[id].op); },
               as_variable})(formula);
  std::vector<Impulse> impulses;
  if (sources.empty()) {
    return impulses;
  }
  for (const auto& [variable, coefficient] : gradient(graph_, marked)) {
    if (const auto source = sources.find(variable); source != sources.end()) {
      for (const Impulse& impulse : of_source(source->second)) {
        if (!graph_[coefficient].is_known()) {
          refuse(
              impulse,
              "must be a term of its own, whose factor holds no unknown. For a factor x that does not jump, "
              "list a name under constants, and give it the value of x at that time by a condition");
        }
        impulses.push_back(product(coefficient, impulse));
      }
    }
  }
  return merged(std::move(impulses));
}

}  // namespace lsdae::detail
