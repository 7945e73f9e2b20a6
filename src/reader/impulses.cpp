#include "reader/impulses.hpp"

#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <map>
#include <ranges>
#include <unordered_set>

#include "expression/hints.hpp"
#include "expression/linear_form.hpp"
#include "expression/substitution.hpp"
#include "reader/impulse_terms.hpp"

namespace lsdae::detail {
namespace {

using Visit = Graph::Visit;
using Terms = std::vector<LinearForm::Term>;

constexpr std::string_view extend_advice =
    "let the interval reach a little beyond it, and give the conditions there";

/// The linear equations for the jumps at an end, reduced as they come by Gaussian elimination.
class JumpEquations {
 public:
  struct Row {
    std::map<Id, Extended> factors;
    Extended value;
  };

  /// False if it contradicts the others.
  bool add(Row row) {
    for (const auto& [pivot, earlier] : rows_) {
      if (const auto found = row.factors.find(pivot); found != row.factors.end()) {
        const Extended ratio = found->second / earlier.factors.at(pivot);
        for (const auto& [id, factor] : earlier.factors) {
          row.factors[id] = fold(Op::subtract, row.factors[id], ratio * factor);
        }
        row.factors.erase(pivot);
        row.value = fold(Op::subtract, row.value, ratio * earlier.value);
      }
    }
    std::erase_if(row.factors, [](const auto& term) { return term.second == 0; });
    if (row.factors.empty()) {
      return row.value == 0;
    }
    const Id pivot = std::ranges::max_element(row.factors, {}, [](const auto& term) {
                       return std::abs(term.second.high);
                     })->first;
    rows_.emplace_back(pivot, std::move(row));
    return true;
  }

  /// None if they leave a jump open.
  [[nodiscard]] std::optional<std::map<Id, Extended>> solve() const {
    std::map<Id, Extended> jumps;
    for (const auto& [pivot, row] : std::views::reverse(rows_)) {
      Extended rest = row.value;
      for (const auto& [id, factor] : row.factors) {
        if (id != pivot && !jumps.contains(id)) {
          return std::nullopt;
        }
        rest -= id == pivot ? 0 : factor * jumps.at(id);
      }
      jumps[pivot] = rest / row.factors.at(pivot);
    }
    return jumps;
  }

 private:
  std::vector<std::pair<Id, Row>> rows_;
};

class Absorption {
 public:
  explicit Absorption(Model& model) : model_(model), graph_(model.scope.graph), terms_(model) {}

  void run() {
    std::vector<Id> equations(model_.equations.size());
    std::ranges::transform(model_.equations, equations.begin(), &Written::id);
    differentiated_ = differentiated_in(equations);
    for (const Id bracket : differentiated_) {
      if (const std::vector<Impulse> inside = terms_.of(bracket); !inside.empty()) {
        terms_.refuse(inside.front(), "stands in a differentiated bracket: write it outside");
      }
    }
    std::array<Rows, 2> at_ends;
    Rows inside;
    for (std::size_t row = 0; row < equations.size(); ++row) {
      for (Impulse& impulse : terms_.of(equations[row])) {
        const double time = impulse.at.time;
        (time == model_.start.high ? at_ends[0] : (time == model_.end.high ? at_ends[1] : inside))[row]
            .push_back(std::move(impulse));
      }
    }
    if (at_ends[0].empty() && at_ends[1].empty() && inside.empty()) {
      return;
    }
    for (std::size_t row = 0; row < equations.size(); ++row) {
      for (const Id prime : leading_.emplace_back(primes_in(equations[row], &differentiated_))) {
        rows_with_[prime].push_back(row);
      }
    }
    shift_conditions(Op::at_start, at_ends[0]);
    shift_conditions(Op::at_end, at_ends[1]);
    for (const auto& [row, cause] : reached_from(inside, 2)) {
      Written& equation = model_.equations[row];
      equation.id = absorbed(equation.id, inside.contains(row) ? inside.at(row) : std::vector<Impulse>(),
                             differentiated_, *cause);
    }
    Range times{model_.end.high, model_.start.high};
    for (const auto& [row, impulses] : inside) {
      times = hull(times, {impulses.front().at.time, impulses.back().at.time});
    }
    free_conditions(Op::at_start, times.low);
    free_conditions(Op::at_end, times.high);
  }

 private:
  using Rows = std::map<std::size_t, std::vector<Impulse>>;

  [[nodiscard]] std::unordered_set<Id> differentiated_in(std::span<const Id> formulas) const {
    std::unordered_set<Id> operands;
    for (const Id id :
         graph_.walk(formulas, [&](Id next) { return graph_[next].is_known() ? Visit::skip : Visit::all; })) {
      if (graph_[id].op == Op::prime) {
        operands.insert(graph_[id].left);
      }
    }
    return operands;
  }

  /// Without those that are `bounded`, since they are differentiated once more.
  [[nodiscard]] std::vector<Id> primes_in(Id formula, const std::unordered_set<Id>* bounded) const {
    std::vector<Id> primes = variables_in(graph_, formula);
    std::erase_if(primes, [&](Id id) {
      return graph_[id].op != Op::prime || (bounded != nullptr && bounded->contains(id));
    });
    return primes;
  }

  /// The rows with impulses, and those with at least `least` leading derivatives that share one with them,
  /// directly or through others. Each comes with an impulse that reaches it.
  [[nodiscard]] std::map<std::size_t, const Impulse*> reached_from(const Rows& rows,
                                                                   std::size_t least) const {
    std::map<std::size_t, const Impulse*> reached;
    std::vector<std::size_t> open;
    for (const auto& [row, impulses] : rows) {
      reached[open.emplace_back(row)] = &impulses.front();
    }
    while (!open.empty()) {
      const std::size_t row = open.back();
      open.pop_back();
      for (const Id prime : leading_[row]) {
        for (const std::size_t other : rows_with_.at(prime)) {
          if (leading_[other].size() >= least && reached.emplace(other, reached.at(row)).second) {
            open.push_back(other);
          }
        }
      }
    }
    return reached;
  }

  Terms with_coefficients(Id formula, const std::vector<Id>& primes, const Impulse& cause) {
    Terms terms = gradient(graph_, formula);
    std::erase_if(
        terms, [&](const LinearForm::Term& term) { return std::ranges::count(primes, term.variable) == 0; });
    if (!std::ranges::all_of(
            terms, [&](const LinearForm::Term& term) { return graph_[term.coefficient].is_known(); })) {
      terms_.refuse(
          cause,
          "meets a derivative whose factor holds an unknown: write that term as one bracket, as in (m*v)'");
    }
    return terms;
  }

  [[noreturn]] void refuse_as_ill_posed(Id formula, const Impulse& impulse) const {
    std::vector<Id> holders = variables_in(graph_, formula);
    const auto others = std::ranges::partition(
        holders, [&](Id id) { return graph_[id].op == Op::unknown && !differentiated_.contains(id); });
    holders.erase(others.begin() == holders.begin() ? holders.end() : others.begin(), holders.end());
    std::string names;
    for (const Id holder : holders) {
      names += (names.empty() ? "" : " or ") + model_.name_of(holder);
    }
    throw IllPosed(model_.document.message(
        *impulse.origin->item, impulse.origin->extent,
        fmt::format("{} gives an impulse at {} = {}, which {} would itself have to hold. Write it directly "
                    "in the equation of "
                    "the derivative that it drives, or smooth it",
                    impulse.origin->text(true), model_.scope.variable, impulse.at.time,
                    names.empty() ? "an unknown" : abbreviated(names))));
  }

  /// The sum of the steps that integrate the impulses, each divided by `divisor` at its time.
  Id staircase(const std::vector<Impulse>& impulses, Id divisor, Id formula) {
    if (impulses.empty()) {
      return graph_.constant(0);
    }
    const Extended length = model_.end - model_.start;
    Spline steps{.knots = {model_.start - length}, .coefficients = {0}, .terms = 1};
    for (const Impulse& impulse : impulses) {
      steps.breaks.push_back(steps.knots.emplace_back(impulse.at.precise_time()));
      steps.coefficients.push_back(steps.coefficients.back() +
                                   impulse.weights[0] / terms_.value_at(divisor, impulse));
      if (!std::isfinite(steps.coefficients.back().high)) {
        refuse_as_ill_posed(formula, impulse);
      }
    }
    steps.knots.push_back(model_.end + length);
    steps.centres.resize(steps.coefficients.size(), Spline::Centre::left);
    return graph_.spline(Op::table, std::make_shared<const Spline>(std::move(steps)), graph_.time(),
                         graph_.time());
  }

  // a f' + w dirac is a (f + w/a step)'. With several derivatives, the sum of a f' is (sum of a f)' minus the
  // sum of a' f. A derivative of an impulse leaves an impulse in that bracket, which is absorbed in turn.
  Id absorbed(Id formula, const std::vector<Impulse>& impulses, const std::unordered_set<Id>& bounded,
              const Impulse& cause) {
    std::vector<Impulse> integrated;
    for (const Impulse& impulse : impulses) {
      if (impulse.weights.size() > 1) {
        integrated.push_back(
            {impulse.at, {impulse.weights.begin() + 1, impulse.weights.end()}, impulse.origin});
      }
    }
    const std::vector<Id> primes = primes_in(formula, integrated.empty() ? &bounded : nullptr);
    const Terms terms = with_coefficients(formula, primes, cause);
    if (terms.empty() && !impulses.empty()) {
      refuse_as_ill_posed(formula, impulses.front());
    }
    Id rest = Substitution(
        graph_, {[&](Id id) { return graph_[id].is_known() || is_variable(graph_[id].op); },
                 [&](Id id) {
                   return std::ranges::count(terms, id, &LinearForm::Term::variable) > 0 ? graph_.constant(0)
                                                                                         : id;
                 }})(formula);
    const Id one = graph_.constant(1);
    const Id outer = terms.size() == 1 && integrated.empty() ? terms.front().coefficient : one;
    Id bracket = staircase(impulses, outer, formula);
    std::string names;
    for (const auto& [prime, coefficient] : terms) {
      const Id inner = outer == one ? coefficient : one;
      if (graph_[inner].has_switch &&
          !SwitchFinder(graph_, model_.start, model_.end).jumps_of(inner).empty()) {
        terms_.refuse(cause, "meets several derivatives with a factor that jumps: write them as one bracket");
      }
      bracket = graph_.add(bracket, graph_.multiply(inner, graph_[prime].left));
      rest = graph_.subtract(rest, graph_.multiply(graph_.derivative(inner), graph_[prime].left));
      names += (names.empty() ? "" : ", ") + model_.name_of(graph_[prime].left);
    }
    if (!integrated.empty()) {
      bracket = absorbed(bracket, integrated, differentiated_in({&bracket, 1}), cause);
    }
    if (graph_[bracket].is_known()) {
      return formula;
    }
    for (const LinearForm::Term& term : terms) {
      Id& continuous = jumping_.try_emplace(graph_[term.variable].left, no_id).first->second;
      continuous = terms.size() == 1 && integrated.empty() ? bracket : continuous;
    }
    model_.scope.brackets.try_emplace(bracket, fmt::format("({} without jumps)", abbreviated(names)));
    return graph_.add(rest, graph_.multiply(outer, graph_.apply(Op::prime, bracket)));
  }

  /// Of the operands of the leading derivatives.
  std::map<Id, Extended> jumps_at_end(const Rows& rows) {
    JumpEquations equations;
    for (const auto& [row, cause] : reached_from(rows, 1)) {
      const Id formula = model_.equations[row].id;
      if (cause->weights.size() > 1) {
        terms_.refuse(*cause, fmt::format("is differentiated at an end of the interval: {}", extend_advice));
      }
      JumpEquations::Row balance{{}, rows.contains(row) ? -cause->weights[0] : 0};
      for (const auto& [prime, coefficient] : with_coefficients(formula, leading_[row], *cause)) {
        balance.factors[graph_[prime].left] = terms_.value_at(coefficient, *cause);
      }
      if (!equations.add(std::move(balance))) {
        refuse_as_ill_posed(formula, *cause);
      }
    }
    const auto jumps = equations.solve();
    if (!jumps) {
      terms_.refuse(
          rows.begin()->second.front(),
          fmt::format("lies at an end, and the derivatives alone do not tell what jumps: {}", extend_advice));
    }
    return *jumps;
  }

  /// The conditions hold just outside the interval.
  void shift_conditions(Op end, const Rows& rows) {
    if (rows.empty()) {
      return;
    }
    const std::map<Id, Extended> jumps = jumps_at_end(rows);
    const auto outside = [&](Id id) {
      if (!graph_[id].is_known() && !differentiated_.contains(id)) {
        terms_.refuse(rows.begin()->second.front(),
                      fmt::format("lies at an end, where a condition holds {}, which is not differentiated "
                                  "and may jump with it: {}",
                                  model_.name_of(id), extend_advice));
      }
      const Extended jump = jumps.contains(id) ? jumps.at(id) : 0;
      return graph_.add(id, graph_.constant(end == Op::at_start ? -jump : jump));
    };
    Substitution value_outside(graph_, {[&](Id id) {
                                          return graph_[id].is_known() || is_variable(graph_[id].op) ||
                                                 differentiated_.contains(id);
                                        },
                                        outside});
    replace_end_values(end, value_outside);
  }

  /// A derivative in a condition would make what it differentiates continuous throughout. For an f that
  /// jumps, f' is taken from its bracket, or else from (f h)', where h falls from 1 at that end to 0 on the
  /// way to the `nearest` impulse.
  void free_conditions(Op end, double nearest) {
    const Id from = graph_.constant(end == Op::at_start ? model_.start : model_.end);
    const Id width = graph_.multiply(graph_.constant(0.5), graph_.subtract(graph_.constant(nearest), from));
    const Id hat = graph_.apply(
        Op::max,
        graph_.subtract(graph_.constant(1), graph_.divide(graph_.subtract(graph_.time(), from), width)),
        graph_.constant(0));
    const auto operation = [&](Id id, Id left, Id right) {
      const Node node = graph_[id];
      if (node.op != Op::prime || (left == node.left && !jumping_.contains(left))) {
        return graph_.like(graph_, id, left, right);
      }
      if (left == node.left && jumping_.at(left) != no_id) {
        return graph_.apply(Op::prime, jumping_.at(left));
      }
      const Id local = graph_.multiply(hat, left);
      model_.scope.brackets.try_emplace(local, fmt::format("({} near an end)", model_.name_of(node.left)));
      return graph_.add(graph_.apply(Op::prime, local), graph_.divide(left, width));
    };
    Substitution freed(graph_, {[&](Id id) { return graph_[id].is_known() || graph_[id].op == Op::unknown; },
                                std::identity(), operation});
    replace_end_values(end, freed);
  }

  void replace_end_values(Op end, Substitution& inside) {
    Substitution outside(
        graph_,
        {[&](Id id) { return graph_[id].is_known() || is_variable(graph_[id].op); },
         [&](Id id) { return graph_[id].op == end ? graph_.apply(end, inside(graph_[id].left)) : id; }});
    for (Written& condition : model_.conditions) {
      condition.id = outside(condition.id);
    }
  }

  Model& model_;
  Graph& graph_;
  ImpulseTerms terms_;
  std::unordered_set<Id> differentiated_;
  /// What may now jump, with the bracket that has the same derivative, if there is one.
  std::unordered_map<Id, Id> jumping_;
  /// For each row, its derivatives that are not differentiated again, and the rows of each.
  std::vector<std::vector<Id>> leading_;
  std::unordered_map<Id, std::vector<std::size_t>> rows_with_;
};

}  // namespace

void absorb_impulses(Model& model) {
  if (!model.piecewise.empty()) {
    Absorption(model).run();
  }
}

}  // namespace lsdae::detail
