#pragma once

#include <vector>

#include "expression/graph.hpp"

namespace lsdae::detail {

/// A formula as the sum of `rest` and of coefficient times variable. The variables are unknowns, primes
/// and end values; the other formulas hold none.
struct LinearForm {
  struct Term {
    Id variable;
    Id coefficient;
  };
  /// Each variable once, and no coefficient that is the constant zero.
  std::vector<Term> terms;
  Id rest = no_id;
};

/// `formula` must be linear in its variables. Takes time in proportion to the part that holds them.
LinearForm linear_form(Graph& graph, Id formula);

/// The derivatives of any formula by its variables, between the switches, without those that are zero.
std::vector<LinearForm::Term> gradient(Graph& graph, Id formula);

/// The variables in a formula, each once.
std::vector<Id> variables_in(const Graph& graph, Id formula);

}  // namespace lsdae::detail
