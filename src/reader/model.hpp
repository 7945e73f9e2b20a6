#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "expression/interpreter.hpp"
#include "expression/range.hpp"
#include "reader/document.hpp"

namespace lsdae::detail {

/// A formula and where it was written.
struct Written {
  Id id = no_id;
  const Item* item = nullptr;
  Extent extent;
};

/// What a document says, as formulas of one graph.
class Model {
 public:
  /// Throws InvalidInput. The document must outlive the model.
  explicit Model(const Document& from);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] Range interval() const { return {start.high, end.high}; }

  const Document& document;
  Scope scope;
  Extended start;
  Extended end;
  std::vector<double> breakpoints;
  std::vector<std::string> unknowns;
  /// Each stands for its left side minus its right.
  std::vector<Written> equations;
  std::vector<Written> conditions;
  /// One for each unknown, with no id where the file gives none.
  std::vector<Written> exact;
  std::vector<Written> guess;
  /// Where the piecewise derivatives were asked for.
  std::unordered_map<Id, Written> piecewise;

 private:
  void read_unknowns();
  void declare_parameters();
  void read_interval();
  void read_equations();
  void read_conditions();
  void read_breakpoints();
  std::vector<Written> read_solution(const List& table);

  [[nodiscard]] std::vector<Token> tokens_of(const Item& item) const;
  Meaning meaning_of(const Item& item, const std::vector<Token>& tokens, Role role);
  Extended number_of(const Item& item);
  Written relation_of(const Item& item, Role role);
  /// Notes a key of a table. The formulas of such keys may use each other in any order.
  void declare(const Item& item, Role role);
  /// Gives a declared name its meaning, and first those that it uses.
  void define(std::string_view wanted);

  struct Definition {
    const Item* item;
    std::vector<Token> tokens;
    Role role;
    std::size_t next_token = 0;
    bool open = false;
  };
  std::unordered_map<std::string_view, Definition> pending_;
};

}  // namespace lsdae::detail
