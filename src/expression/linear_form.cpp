#include "expression/linear_form.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

/// The nodes between a formula and its variables, each after its operands.
std::vector<Id> down_to_variables(const Graph& graph, Id formula) {
  return graph.walk({&formula, 1}, [&](Id id) {
    if (graph[id].is_known()) {
      return Graph::Visit::skip;
    }
    return is_variable(graph[id].op) ? Graph::Visit::leaf : Graph::Visit::all;
  });
}

}  // namespace

// From the root downwards, each node hands the factor with which it enters the formula to its operands.
// Merging the operands' lists of terms instead would be quadratic in the length of a sum.
LinearForm linear_form(Graph& graph, Id formula) {
  LinearForm form{.rest = graph.constant(0)};
  std::unordered_map<Id, Id> factors;
  const auto pass_on = [&](Id operand, Id factor) {
    if (graph[operand].is_known()) {
      form.rest = graph.add(form.rest, graph.multiply(factor, operand));
    } else if (const auto [entry, added] = factors.emplace(operand, factor); !added) {
      entry->second = graph.add(entry->second, factor);
    }
  };
  pass_on(formula, graph.constant(1));

  std::vector<Id> order = down_to_variables(graph, formula);
  std::ranges::reverse(order);
  for (const Id id : order) {
    const Node node = graph[id];
    const Id factor = factors.at(id);
    if (is_variable(node.op)) {
      if (graph.value_of(factor) != 0) {
        form.terms.push_back({id, factor});
      }
    } else if (node.op == Op::negate) {
      pass_on(node.left, graph.negate(factor));
    } else if (node.op == Op::add || node.op == Op::subtract) {
      pass_on(node.left, factor);
      pass_on(node.right, node.op == Op::add ? factor : graph.negate(factor));
    } else if (graph[node.right].is_known()) {
      pass_on(node.left, graph.apply(node.op, factor, node.right));
    } else {
      pass_on(node.right, graph.multiply(factor, node.left));
    }
  }
  std::ranges::reverse(form.terms);
  return form;
}

// The same sweep, which is the reverse mode of automatic differentiation.
std::vector<LinearForm::Term> gradient(Graph& graph, Id formula) {
  const Id zero = graph.constant(0);
  const Id one = graph.constant(1);
  std::unordered_map<Id, Id> factors{{formula, one}};
  std::vector<LinearForm::Term> terms;
  std::vector<Id> order = down_to_variables(graph, formula);
  std::ranges::reverse(order);
  for (const Id id : order) {
    const Node node = graph[id];
    const Id factor = factors.try_emplace(id, zero).first->second;
    if (factor == zero) {
      continue;
    }
    if (is_variable(node.op)) {
      terms.push_back({id, factor});
      continue;
    }
    const auto pass_on = [&](Id operand, Id of_left, Id of_right) {
      if (operand != no_id && !graph[operand].is_known()) {
        Id& sum = factors.try_emplace(operand, zero).first->second;
        sum = graph.add(sum, graph.multiply(factor, graph.differential(id, of_left, of_right)));
      }
    };
    pass_on(node.left, one, zero);
    pass_on(node.right, zero, one);
  }
  std::ranges::reverse(terms);
  return terms;
}

std::vector<Id> variables_in(const Graph& graph, Id formula) {
  std::vector<Id> nodes = down_to_variables(graph, formula);
  std::erase_if(nodes, [&](Id id) { return !is_variable(graph[id].op); });
  return nodes;
}

}  // namespace lsdae::detail
