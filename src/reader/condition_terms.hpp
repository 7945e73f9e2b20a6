#pragma once

#include <map>
#include <optional>
#include <unordered_set>

#include "reader/model.hpp"

namespace lsdae::detail {

/// Brings integrals and values inside the interval to its end. Each becomes the end value of an added
/// unknown, which has an equation and a condition at the start of its own. The model's equations must
/// have been read.
class ConditionTerms {
 public:
  explicit ConditionTerms(Model& model) : model_(model), graph_(model.scope.graph) {}

  Id integral(Id formula, const std::string& name, const Item& origin);
  Id value_inside(Id formula, Extended time, const std::string& name, const Item& origin);

  [[nodiscard]] const std::vector<Written>& conditions() const { return conditions_; }

 private:
  /// The end value of w, where w' = slope and w = first at the start.
  Id accumulated(Id slope, Id first, const std::string& name, const Item& origin);
  void survey_equations();

  Model& model_;
  Graph& graph_;
  std::vector<Written> conditions_;
  std::map<std::pair<Id, Id>, Id> accumulated_;
  /// The formulas that are known not to jump, and the ends and switches of the equations.
  std::unordered_set<Id> continuous_;
  std::vector<Extended> switch_times_;
};

}  // namespace lsdae::detail
