#pragma once

#include <functional>
#include <memory>

#include <string>
#include <vector>

#include "expression/graph.hpp"
#include "expression/switches.hpp"
#include "problem/source.hpp"

namespace lsdae::detail {

struct FormulaEntry {
  int row = 0;
  int column = 0;
  Id formula = no_id;
};

/// A matrix function given by formulas without unknowns.
struct FormulaMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<FormulaEntry> entries;
  /// How messages name an entry. It must own all that it needs.
  std::function<std::string(int row, int column)> describe;

  [[nodiscard]] std::vector<Id> formulas() const;
};

/// Compiles the matrix. Entries that are the constant zero are dropped. Each of the `switches` happens
/// at its time, however its argument rounds.
MatrixFunction compiled(FormulaMatrix matrix, std::shared_ptr<const Graph> graph,
                        const std::vector<Switch>& switches = {});

}  // namespace lsdae::detail
