#pragma once

#include <lsdae/problem.hpp>

#include "reader/document.hpp"

/// A file with a [descriptor] table: E x' = A x + B u(t), y = C x + D u(t). Its inputs are read as a small
/// ordinary problem, so that they have all that formulas have. Both functions throw InvalidInput.
namespace lsdae::detail {

/// Gives the document an unknown and an equation for each input.
void state_inputs_as_equations(Document& document);

/// Reads the matrices. `inputs` is the problem that the document then stated.
Problem descriptor_problem(const Document& document, const Problem& inputs);

}  // namespace lsdae::detail
