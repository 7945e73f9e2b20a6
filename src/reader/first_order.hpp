#pragma once

#include <lsdae/problem.hpp>

#include <string>
#include <vector>

#include "problem/conditions.hpp"
#include "reader/formula_source.hpp"
#include "reader/model.hpp"

namespace lsdae::detail {

/// A model in the form A (Dx)' + B x = q. Whatever stands under a prime is a differentiated unknown. If
/// it is not one of the user's it is added, with a row that defines it after the user's rows.
struct FirstOrder {
  /// For each unknown, its name and what it stands for in the graph.
  std::vector<std::string> names;
  std::vector<Id> meanings;
  int differentiated = 0;
  /// Where the user's unknowns have gone.
  std::vector<int> shown;
  /// For each row, the equation or condition that gave rise to it.
  std::vector<Written> origins;

  std::vector<FormulaEntry> derivative_matrix;
  std::vector<FormulaEntry> value_matrix;
  std::vector<FormulaEntry> forcing;
  std::vector<Condition> conditions;
  /// The same with all their digits.
  std::vector<SparseCondition> precise_conditions;
};

/// Throws InvalidInput.
FirstOrder first_order_form(Model& model);

/// The exact solution of each of the unknowns, or no id where it does not follow from the file.
std::vector<Id> exact_solutions(Model& model, const FirstOrder& form);

}  // namespace lsdae::detail
