#pragma once

#include <lsdae/nonlinear.hpp>

#include <memory>
#include <string>
#include <vector>

#include "reader/formula_source.hpp"

namespace lsdae::detail {

/// Nonlinear equations as formulas, ready to be compiled.
struct FormulaSystem {
  /// A switch on unknowns. Its lock is an input: 1 or -1 to choose a branch, and 0 to let the argument.
  struct StateSwitch {
    Id argument = no_id;
    Id lock = no_id;
    std::string text;
  };

  /// The nodes that stand for x and for (Dx)'.
  std::vector<Id> values;
  std::vector<Id> derivatives;
  std::vector<StateSwitch> switches;
  std::vector<Id> residuals;
  std::vector<FormulaEntry> by_derivatives;
  std::vector<FormulaEntry> by_values;
  /// The largest parts of all these that depend on time alone, as a vector.
  FormulaMatrix data;
};

ResidualFunction compiled(FormulaSystem system, const std::shared_ptr<const Graph>& graph,
                          const std::vector<Switch>& switches);

/// A nonlinear condition as a formula.
struct FormulaCondition {
  /// A value that it uses. The positions of those at the end follow those at the start.
  struct Variable {
    Id id = no_id;
    int position = 0;
    Id derivative = no_id;
  };
  Id formula = no_id;
  std::vector<Variable> variables;
  std::string text;
};

NonlinearCondition compiled(const FormulaCondition& condition, const Graph& graph, int unknowns);

}  // namespace lsdae::detail
