#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "expression/graph.hpp"
#include "expression/limits.hpp"
#include "expression/probe.hpp"
#include "expression/syntax.hpp"

namespace lsdae::detail {

/// What a name or a formula stands for.
struct Meaning {
  Id id = no_id;
  /// How often its most differentiated part has been differentiated.
  int order = 0;
  /// Whether its text names an unknown, even one that drops out.
  bool names_unknown = false;
};

/// What formulas can refer to.
struct Scope {
  Graph graph;
  std::unordered_map<std::string, Meaning> names;
  /// Values at the ends of the interval, which conditions and the search for kinks need.
  std::optional<std::array<ValuesAt, 2>> ends;
  /// The text of each differentiated bracket that holds unknowns.
  std::unordered_map<Id, std::string> brackets;
  /// The text of each switch on unknowns.
  std::unordered_map<Id, std::string> switches;
  /// For each unknown, whether an equation or a parameter names it.
  std::vector<bool> used;
  /// What the search for kinks has made of each function.
  std::unordered_map<Id, Id> patched;
  SearchBudget kink_budget{limits::search_work};
};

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
  /// Like an equation, but with t and the unknowns only at the ends of the interval.
  condition,
};

struct Interpretation {
  Meaning meaning;
  /// Its piecewise derivatives, each with the text that asks for it.
  std::vector<std::pair<Id, Extent>> piecewise;
};

/// Adds the formula with these tokens to the scope's graph. Throws FormulaError.
Interpretation interpret(std::string_view text, std::span<const Token> tokens, Role role, Scope& scope);

/// Whether it is t, pi or a function.
bool is_reserved(std::string_view name);

}  // namespace lsdae::detail
