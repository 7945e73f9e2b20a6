#pragma once

#include <lsdae/problem.hpp>

#include <string>
#include <vector>

#include "problem/conditions.hpp"
#include "reader/formula_residual.hpp"
#include "reader/model.hpp"

namespace lsdae::detail {

/// A model in the form A (Dx)' + B x = q, or F(t, x, (Dx)') = 0. Whatever stands under a prime is a
/// differentiated unknown. If it is not one of the user's it is added, with a row that defines it after the
/// user's rows.
struct FirstOrder {
  /// For each unknown, its name and what it stands for in the graph.
  std::vector<std::string> names;
  std::vector<Id> meanings;
  int differentiated = 0;
  /// Where the user's unknowns have gone.
  std::vector<int> shown;
  /// The same for those that the model has added for its conditions.
  std::vector<int> accumulators;
  /// For each row, the equation or condition that gave rise to it.
  std::vector<Written> origins;

  std::vector<FormulaEntry> derivative_matrix;
  std::vector<FormulaEntry> value_matrix;
  std::vector<FormulaEntry> forcing;
  /// In place of those three, if an equation is not linear.
  std::optional<FormulaSystem> nonlinear;
  std::vector<Condition> conditions;
  /// The same with all their digits.
  std::vector<SparseCondition> precise_conditions;
  std::vector<FormulaCondition> nonlinear_conditions;
};

/// Throws InvalidInput.
FirstOrder first_order_form(Model& model);

/// From formulas for some of the user's unknowns, those for all. No id where none follows.
std::vector<Id> with_added_unknowns(Graph& graph, const FirstOrder& form, const std::vector<Written>& given);

}  // namespace lsdae::detail
