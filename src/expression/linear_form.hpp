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

}  // namespace lsdae::detail
