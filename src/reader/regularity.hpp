#pragma once

#include <vector>

#include "expression/switches.hpp"
#include "problem/file_facts.hpp"
#include "reader/formula_source.hpp"
#include "reader/model.hpp"

namespace lsdae::detail {

/// Throws InvalidInput if an entry is not finite somewhere in the interval. `origins` has the text
/// behind each row.
void check_finite(const Model& model, const FormulaMatrix& matrix, const std::vector<Written>& origins);

struct Roughness {
  std::vector<Switch> switches;
  /// Of the jumps that are differentiated at an end of the interval.
  std::vector<FileFacts::Warning> warnings;
};

/// Where the formulas of the equations jump or kink.
Roughness find_switches(Model& model, const std::vector<Id>& formulas);

}  // namespace lsdae::detail
