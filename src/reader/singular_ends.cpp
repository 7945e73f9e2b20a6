#include "reader/singular_ends.hpp"

#include <algorithm>

#include "expression/linear_form.hpp"
#include "expression/singularities.hpp"
#include "expression/substitution.hpp"

namespace lsdae::detail {
namespace {

using Visit = Graph::Visit;

// Any value of the unknowns shows the poles of the coefficients, except by chance.
constexpr double generic_value = 0.6180339887;
// Beyond this order a pole stays, and is refused.
constexpr int highest_order = 32;

bool is_product(Op op) {
  return op == Op::multiply || op == Op::gate || op == Op::divide || op == Op::negate;
}

/// The factors of the formula's denominators that vanish at an end.
std::vector<Id> vanishing_factors(Scope& scope, std::span<const Id> formulas) {
  const Graph& graph = scope.graph;
  std::vector<Id> denominators;
  for (const Id id : graph.walk(formulas, [&](Id next) {
         return graph[next].has_time && !is_variable(graph[next].op) ? Visit::all : Visit::skip;
       })) {
    if (graph[id].op == Op::divide) {
      denominators.push_back(graph[id].right);
    }
  }
  std::vector<Id> factors =
      graph.walk(denominators, [&](Id id) { return is_product(graph[id].op) ? Visit::all : Visit::leaf; });
  std::erase_if(factors, [&](Id id) {
    return is_product(graph[id].op) || !graph[id].is_known() ||
           ((*scope.ends)[0](id) != 0 && (*scope.ends)[1](id) != 0);
  });
  return factors;
}

bool has_singular_coefficient(Graph& graph, Id equation, Range interval) {
  Substitution generic(graph,
                       {[&](Id id) { return graph[id].is_known() || is_variable(graph[id].op); },
                        [&](Id id) { return graph[id].is_known() ? id : graph.constant(generic_value); }});
  std::vector<Id> coefficients;
  for (const auto& [variable, coefficient] : gradient(graph, equation)) {
    coefficients.push_back(generic(coefficient));
  }
  return find_singularity(graph, coefficients, interval).has_value();
}

/// Writes each node as a numerator over a power of the factor, and returns the equation's numerator.
Id without_denominator(Graph& graph, Id equation, Id factor) {
  struct Fraction {
    Id numerator = no_id;
    int power = 0;
  };
  const auto splits = [&](Id id) {
    const Op op = graph[id].op;
    return id != factor && graph[id].has_time && (is_product(op) || op == Op::add || op == Op::subtract);
  };
  const auto over = [&](Fraction fraction, int power) {
    return graph.multiply(graph.apply(Op::power, factor, graph.constant(power - fraction.power)),
                          fraction.numerator);
  };
  std::unordered_map<Id, Fraction> fractions{{no_id, {}}, {factor, {graph.constant(1), -1}}};
  for (const Id id :
       graph.walk({&equation, 1}, [&](Id next) { return splits(next) ? Visit::all : Visit::leaf; })) {
    const Node node = graph[id];
    Fraction result{id};
    if (splits(id)) {
      const auto [a, b] = std::pair(fractions.at(node.left), fractions.at(node.right));
      const int common = std::max(a.power, b.power);
      result = is_product(node.op) ? Fraction{graph.apply(node.op, a.numerator, b.numerator),
                                              a.power + (node.op == Op::divide ? -b.power : b.power)}
                                   : Fraction{graph.apply(node.op, over(a, common), over(b, common)), common};
    }
    if (std::abs(result.power) > highest_order) {
      return equation;
    }
    fractions.try_emplace(id, result);
  }
  return fractions.at(equation).power > 0 ? fractions.at(equation).numerator : equation;
}

}  // namespace

void clear_poles_at_ends(Model& model) {
  Graph& graph = model.scope.graph;
  std::vector<Id> equations(model.equations.size());
  std::ranges::transform(model.equations, equations.begin(), &Written::id);
  if (vanishing_factors(model.scope, equations).empty()) {
    return;
  }
  for (Written& equation : model.equations) {
    for (const Id factor : vanishing_factors(model.scope, {&equation.id, 1})) {
      if (has_singular_coefficient(graph, equation.id, model.interval())) {
        equation.id = without_denominator(graph, equation.id, factor);
      }
    }
  }
}

}  // namespace lsdae::detail
