#pragma once

#include <functional>
#include <unordered_map>

#include "expression/graph.hpp"

namespace lsdae::detail {

/// Copies formulas with some of their parts replaced. Each node is copied once, however many formulas
/// share it.
class Substitution {
 public:
  struct Rules {
    /// Whether a node is replaced as a whole, and by what. No id makes no id of all that uses it.
    std::function<bool(Id)> is_leaf;
    std::function<Id(Id)> leaf;
    /// The copy of any other node, from those of its operands. Optional.
    std::function<Id(Id, Id left, Id right)> operation{};
  };

  Substitution(Graph& graph, Rules rules) : graph_(graph), rules_(std::move(rules)) {
    copies_[no_id] = no_id;
  }
  Id operator()(Id formula);

 private:
  Graph& graph_;
  Rules rules_;
  std::unordered_map<Id, Id> copies_;
};

}  // namespace lsdae::detail
