#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "expression/interpreter.hpp"
#include "reader/document.hpp"
#include "reader/load.hpp"

namespace lsdae::detail {

/// A formula and where it was written.
struct Written {
  Id id = no_id;
  const Item* item = nullptr;
  Extent extent;
  /// Those of its loops, as in "i = 3".
  std::string counters;
  /// For one that the reader has added, what it is.
  std::string purpose;

  /// How messages quote it.
  [[nodiscard]] std::string text(bool abbreviate) const;
};

/// What a document says, as formulas of one graph.
class Model {
 public:
  /// Throws InvalidInput. The document and the files must outlive the model.
  Model(const Document& from, const TableFiles& files);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  [[nodiscard]] Range interval() const { return {start.high, end.high}; }
  /// Of an unknown, of a differentiated bracket, or of a derivative of one.
  [[nodiscard]] std::string name_of(Id id) const;
  /// Adds an unknown that results do not show.
  Id add_unknown(std::string name);

  const Document& document;
  Scope scope;
  Extended start;
  Extended end;
  std::vector<double> breakpoints;
  /// The user's unknowns and constants, which are `shown`, and then the added ones.
  std::vector<std::string> unknowns;
  int shown = 0;
  /// For each array, the numbers of its elements.
  std::vector<IndexRange> arrays;
  /// Each stands for its left side minus its right. The added ones come last.
  std::vector<Written> equations;
  std::vector<Written> conditions;
  /// One for each of the user's unknowns, with no id where the file gives none.
  std::vector<Written> exact;
  std::vector<Written> guess;
  /// Where the piecewise derivatives and the diracs were asked for.
  std::unordered_map<Id, Written> piecewise;

 private:
  /// The entries that give a name its meaning. Only an array can have several.
  struct Definition {
    std::vector<const Item*> items;
    std::vector<std::vector<Token>> tokens;
    Role role = Role::function;
    /// Where the meanings of unknowns go, for [exact] and [guess].
    std::vector<Written>* solution = nullptr;
    const TableEntry* table = nullptr;
    /// The names that it uses and that are still to be looked at, with the entry of each.
    std::vector<std::pair<const Item*, Extent>> uses;
    bool open = false;
  };

  void read_variable();
  void declare_names();
  void read_interval();
  void read_unknowns();
  void read_array(const Item& item, const std::string& name);
  void read_equations();
  void read_conditions();
  void check_use(IndexRange numbers, std::string_view advice) const;
  void read_breakpoints();
  std::vector<Written> read_solution(const List& table);

  [[nodiscard]] std::vector<Token> tokens_of(const Item& item) const;
  Written written(const Item& item, const Interpretation& result);
  Extended number_of(const Item& item);
  void read_relations(const Item& item, Role role, std::vector<Written>& list, std::size_t limit);

  /// Notes an entry for a name. The formulas of such entries may use each other in any order.
  Definition& declare(const std::string& name, const Item& item, Role role);
  /// Gives a declared name its meaning, and first those that it uses.
  void define(const std::string& wanted);
  void define_names_in(std::string_view text, std::span<const Token> tokens);
  void complete(const std::string& name, const Definition& definition);
  void complete_solution(const std::string& name, const Definition& definition);

  const TableFiles& files_;
  std::unordered_map<std::string, Definition> pending_;
  /// For each of the user's unknowns, the entry that lists it.
  std::vector<const Item*> listed_in_;
  /// The number of each of the user's unknowns, or of the first element of an array.
  std::unordered_map<std::string, int> first_numbers_;
};

}  // namespace lsdae::detail
