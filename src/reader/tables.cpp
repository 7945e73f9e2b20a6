#include "reader/tables.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "expression/hints.hpp"
#include "reader/csv.hpp"
#include "reader/interpolation.hpp"
#include "reader/limits.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

/// The position of a key's value among the words, or none if the key is absent.
std::optional<int> choice_of(const Document& document, const List& key,
                             std::initializer_list<std::string_view> words) {
  if (key.items.empty()) {
    return std::nullopt;
  }
  const auto* found = std::ranges::find(words, lower_case(key.items.front().text));
  if (found == words.end()) {
    document.refuse(key.items.front(), fmt::format("this must be one of \"{}\"", fmt::join(words, "\", \"")));
  }
  return found - words.begin();
}

Columns inline_columns(const Document& document, const TableEntry& entry,
                       const std::function<Extended(const Item&)>& number_of) {
  const std::vector<Item>& at = entry.at.items;
  if (at.size() < 2 || at.size() != entry.values.items.size() || at.size() > limits::table_rows) {
    document.refuse(entry.place, fmt::format("a table needs a file, or the lists at and values with equal "
                                             "lengths from 2 to {}, but these have {} and {}",
                                             limits::table_rows, at.size(), entry.values.items.size()));
  }
  Columns columns;
  for (std::size_t i = 0; i < at.size(); ++i) {
    columns.arguments.push_back(number_of(at[i]));
    columns.values.push_back(number_of(entry.values.items[i]));
    if (i > 0 && columns.arguments[i].high <= columns.arguments[i - 1].high) {
      document.refuse(at[i], fmt::format("the arguments of a table must increase, but {} follows {}",
                                         abbreviated(at[i].text), abbreviated(at[i - 1].text)));
    }
  }
  return columns;
}

Columns file_columns(const Document& document, const TableEntry& entry, const TableFiles& files) {
  CsvOptions options;
  options.column = entry.column.items.empty() ? "" : entry.column.items.front().text;
  if (const auto mark = choice_of(document, entry.decimal, {".", ","})) {
    options.decimal_mark = *mark == 0 ? '.' : ',';
  }
  if (const auto order = choice_of(document, entry.dates, {"day first", "month first"})) {
    options.day_first = *order == 0;
  }
  const std::string path = path_of(document, entry);
  return read_csv(files.at(path), path, options);
}

}  // namespace

Table read_table(const Document& document, const TableEntry& entry, const TableFiles& files,
                 const std::function<Extended(const Item&)>& number_of) {
  const bool from_file = !entry.file.items.empty();
  for (const List* key : {&entry.at, &entry.values, &entry.column, &entry.decimal, &entry.dates}) {
    if (key->place.line != 0 && from_file == (key == &entry.at || key == &entry.values)) {
      document.refuse(key->place, from_file
                                      ? "a table has either a file or the lists at and values: remove one"
                                      : "this key is only for a table with a file");
    }
  }
  const auto kind = static_cast<Interpolation>(
      choice_of(document, entry.interpolation, {"hold", "linear", "pchip", "cubic"}).value_or(1));
  const bool repeats = choice_of(document, entry.repeat, {"false", "true"}) == 1;
  Columns columns =
      from_file ? file_columns(document, entry, files) : inline_columns(document, entry, number_of);
  Table table = interpolate(std::move(columns.arguments), columns.values, kind, repeats);
  const auto is_finite = [](Extended x) { return std::isfinite(x.high); };
  if (!std::ranges::all_of(table.spline->coefficients, is_finite) ||
      !is_finite(table.spline->knots.back() - table.spline->knots.front())) {
    document.refuse(entry.place, "the numbers of this table are too large to interpolate");
  }
  return table;
}

}  // namespace lsdae::detail
