#pragma once

#include <lsdae/problem_file.hpp>

#include <string>
#include <string_view>
#include <vector>

#include "reader/file_text.hpp"

namespace lsdae::detail {

/// A name, a number or a formula of a file.
struct Item {
  std::string text;
  /// Line 0 marks a parameter's new value, which is in no file.
  Place place;
  /// For an entry of a table.
  std::string key;
  Place key_place;
};

struct List {
  std::vector<Item> items;
  /// That of its key. Line 0 if it is absent.
  Place place;
};

/// An entry under [tables]. All lists but the first two have at most one item.
struct TableEntry {
  std::string name;
  Place place;
  List at;
  List values;
  List file;
  List column;
  List interpolation;
  List repeat;
  List decimal;
  List dates;
};

/// The parts of a problem file, in the file's order and not yet interpreted.
class Document {
 public:
  /// Throws InvalidInput if the syntax, a key or the type of a value is wrong.
  Document(std::string_view bytes, std::string name, const Parameters& overrides);

  /// A message that quotes the line of `item` and points at `part` of it.
  [[nodiscard]] std::string message(const Item& item, Extent part, std::string_view text) const;
  /// These throw InvalidInput.
  [[noreturn]] void refuse(const Item& item, Extent part, std::string_view text) const;
  [[noreturn]] void refuse(const Item& item, std::string_view text) const;
  [[noreturn]] void refuse(Place place, std::string_view text) const;

  FileText file;
  List interval;
  List unknowns;
  List equations;
  List conditions;
  List breakpoints;
  List parameters;
  List exact;
  List guess;
  List variable;
  List constants;
  std::vector<TableEntry> tables;
  /// A key with a list of values has an item for each.
  List descriptor;

 private:
  void override_parameters(const Parameters& overrides);
};

}  // namespace lsdae::detail
