#include "expression/substitution.hpp"

namespace lsdae::detail {

Id Substitution::operator()(Id formula) {
  const auto visit = [&](Id id) {
    if (copies_.contains(id)) {
      return Graph::Visit::skip;
    }
    return rules_.is_leaf(id) ? Graph::Visit::leaf : Graph::Visit::all;
  };
  for (const Id id : graph_.walk({&formula, 1}, visit)) {
    const Node node = graph_[id];
    Id copy = no_id;
    if (rules_.is_leaf(id)) {
      copy = rules_.leaf(id);
    } else if (const auto [left, right] = std::pair(copies_.at(node.left), copies_.at(node.right));
               left != no_id && (right != no_id || node.right == no_id)) {
      copy = rules_.operation ? rules_.operation(id, left, right) : graph_.like(graph_, id, left, right);
    }
    copies_.emplace(id, copy);
  }
  return copies_.at(formula);
}

}  // namespace lsdae::detail
