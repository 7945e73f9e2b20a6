#pragma once

#include <functional>
#include <vector>

#include "reader/formula_residual.hpp"
#include "reader/model.hpp"

namespace lsdae::detail {

/// An unknown of the first-order form, or its derivative.
struct Column {
  int number = 0;
  bool is_derivative = false;
};

/// The residual of a row is its formula, minus the added unknown that it may define.
struct NonlinearRow {
  Id formula = no_id;
  std::optional<int> defines;
};

/// The residuals of the rows with their Jacobians, in new variables. `column_of` says what an unknown or
/// a prime stands for, and gives none for one that cancels wherever it occurs.
FormulaSystem nonlinear_form(Model& model, const std::vector<NonlinearRow>& rows, int differentiated,
                             const std::function<std::optional<Column>(Id)>& column_of);

/// For each row, its parts that depend on time alone and that no switch can turn off.
std::vector<FormulaEntry> unguarded_data(const Graph& graph, const FormulaSystem& system);

}  // namespace lsdae::detail
