#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "expression/scope.hpp"
#include "expression/syntax.hpp"

namespace lsdae::detail {

/// What a formula is for, which decides what it may hold.
enum class Role {
  /// Numbers and constant parameters.
  number,
  /// Also t.
  function,
  /// Also unknowns.
  abbreviation,
  /// Also one =. It stands for the left side minus the right.
  equation,
  /// Like an equation, but with the unknowns only at given times or in integrals, and without t.
  condition,
};

struct Interpretation {
  Meaning meaning;
  /// Its piecewise derivatives and its diracs, each with the text that asks for it.
  std::vector<std::pair<Id, Extent>> piecewise;
  /// The text without its loops, and their counters, as in "i = 3".
  Extent body;
  std::string counters;
};

/// Adds the formula with these tokens to the scope's graph. All of these throw FormulaError.
Interpretation interpret(std::string_view text, std::span<const Token> tokens, Role role, Scope& scope);
/// The same for a formula that may end in loops. `use` gets each pass, while the counters have its values.
void interpret_each(std::string_view text, std::span<const Token> tokens, Role role, Scope& scope,
                    const std::function<void(const Interpretation&)>& use);
/// The ranges of an array, from the tokens of `parse_ranges`.
std::vector<IndexRange> interpret_ranges(std::string_view text, std::span<const Token> tokens, Scope& scope);

}  // namespace lsdae::detail
