#include "expression/linear_form.hpp"

#include <algorithm>

namespace lsdae::detail {
namespace {

bool is_variable(Op op) {
  return op == Op::unknown || op == Op::prime || op == Op::at_start || op == Op::at_end;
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

  std::vector<Id> order = graph.walk({&formula, 1}, [&](Id id) {
    if (graph[id].is_known()) {
      return Graph::Visit::skip;
    }
    return is_variable(graph[id].op) ? Graph::Visit::leaf : Graph::Visit::all;
  });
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

}  // namespace lsdae::detail
