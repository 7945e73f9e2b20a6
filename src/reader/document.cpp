#include "reader/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "expression/hints.hpp"
#include "reader/decode.hpp"
#include "reader/limits.hpp"
#include "support/nearest_name.hpp"
#include "support/option_table.hpp"

namespace lsdae::detail {
namespace {

struct Key {
  std::string_view name;
  List Document::* list;
  bool is_table;
  bool required;
  std::string_view example;
};

constexpr std::array<Key, 12> keys{{
    {"interval", &Document::interval, false, true, "interval = [0, 1]"},
    {"unknowns", &Document::unknowns, false, true, R"(unknowns = ["x", "y"])"},
    {"equations", &Document::equations, false, true, R"(equations = ["x' = y", "y = -x"])"},
    {"conditions", &Document::conditions, false, false, R"x(conditions = ["x(0) = 1"])x"},
    {"breakpoints", &Document::breakpoints, false, false, "breakpoints = [0.5]"},
    {"parameters", &Document::parameters, true, false, "[parameters], and below it lines like mass = 2"},
    {"exact", &Document::exact, true, false, R"x([exact], and below it lines like x = "sin(t)")x"},
    {"guess", &Document::guess, true, false, R"x([guess], and below it lines like x = "1 - t")x"},
    {"descriptor", &Document::descriptor, true, false,
     R"([descriptor], and below it lines like A = "A.mtx")"},
    {"variable", &Document::variable, false, false, R"(variable = "x")"},
    {"constants", &Document::constants, false, false, R"(constants = ["load"])"},
    {"tables", nullptr, true, false, "[tables.feed], and below it at = [0, 1] and values = [2, 3]"},
}};

constexpr std::array<std::pair<std::string_view, List TableEntry::*>, 8> table_keys{{
    {"at", &TableEntry::at},
    {"values", &TableEntry::values},
    {"file", &TableEntry::file},
    {"column", &TableEntry::column},
    {"interpolation", &TableEntry::interpolation},
    {"repeat", &TableEntry::repeat},
    {"decimal", &TableEntry::decimal},
    {"dates", &TableEntry::dates},
}};

Place place_of(const toml::source_region& region) { return {region.begin.line, region.begin.column}; }

const Key* find_key(std::string_view name) {
  const auto* found = std::ranges::find(keys, lower_case(name), &Key::name);
  return found == keys.end() ? nullptr : found;
}

toml::table parse_toml(const FileText& file) {
  try {
    return toml::parse(file.toml());
  } catch (const toml::parse_error& error) {
    throw InvalidInput(file.syntax_message(place_of(error.source()), error.description()));
  }
}

/// The library keeps a table sorted by name.
std::vector<std::pair<const toml::key*, const toml::node*>> in_file_order(const toml::table& table) {
  std::vector<std::pair<const toml::key*, const toml::node*>> entries;
  for (const auto& [key, node] : table) {
    entries.emplace_back(&key, &node);
  }
  std::ranges::sort(entries, [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  return entries;
}

Item item_of(const Document& document, const toml::node& node, const Key& key) {
  const Place place = place_of(node.source());
  if (const auto* text = node.as_string()) {
    return {text->get(), place};
  }
  if (const auto* whole = node.as_integer()) {
    return {std::to_string(whole->get()), place};
  }
  if (const auto* real = node.as_floating_point()) {
    if (!std::isfinite(real->get())) {
      document.refuse(place,
                      fmt::format("this number is not finite{}{}", key.name == "interval" ? ", but " : "",
                                  key.name == "interval" ? cut_off_advice : ""));
    }
    return {fmt::format("{}", real->get()), place};
  }
  document.refuse(
      place, fmt::format("a number, or a name or formula in quotes, is needed here: write {}", key.example));
}

std::vector<Item> list_items(const Document& document, const toml::node& node, const Key& key) {
  if (!node.is_array()) {
    return {item_of(document, node, key)};
  }
  std::vector<Item> items;
  for (const toml::node& element : *node.as_array()) {
    items.push_back(item_of(document, element, key));
  }
  return items;
}

std::vector<Item> table_items(const Document& document, const toml::node& node, const Key& key) {
  if (!node.is_table()) {
    document.refuse(place_of(node.source()),
                    fmt::format("{} must be a table: write {}", key.name, key.example));
  }
  std::vector<Item> items;
  for (const auto& [name, value] : in_file_order(*node.as_table())) {
    const Key* misplaced = find_key(name->str());
    const bool is_equation = value->value_or(std::string_view()).find('=') != std::string_view::npos;
    if (misplaced != nullptr && !misplaced->is_table &&
        (value->is_array() || is_equation || misplaced->name == "breakpoints")) {
      document.refuse(
          place_of(name->source()),
          fmt::format("here {} belongs to [{}]: move it above the first table", name->str(), key.name));
    }
    // TOML reads coil.L = 2 as a table. Its parser and the limit on dots bound this recursion.
    if (value->is_table() && !value->as_table()->empty()) {
      for (Item& item : table_items(document, *value, key)) {
        item.key = fmt::format("{}.{}", name->str(), item.key);
        items.push_back(std::move(item));
      }
      continue;
    }
    const bool takes_lists = key.list == &Document::descriptor;
    for (Item& item :
         takes_lists ? list_items(document, *value, key) : std::vector{item_of(document, *value, key)}) {
      item.key = name->str();
      item.key_place = place_of(name->source());
      items.push_back(std::move(item));
    }
  }
  return items;
}

TableEntry table_entry(const Document& document, const toml::key& name, const toml::node& node,
                       const Key& key) {
  TableEntry entry{std::string(name.str()), place_of(name.source())};
  if (!node.is_table()) {
    document.refuse(entry.place, fmt::format("each table has a heading of its own: write {}", key.example));
  }
  for (const auto& [written, value] : in_file_order(*node.as_table())) {
    const Place place = place_of(written->source());
    const auto* known = std::ranges::find(table_keys, lower_case(written->str()),
                                          [](const auto& pair) { return pair.first; });
    if (known == table_keys.end()) {
      std::vector<std::string> names(table_keys.size());
      std::ranges::transform(table_keys, names.begin(),
                             [](const auto& pair) { return std::string(pair.first); });
      document.refuse(
          place,
          find_key(written->str()) != nullptr
              ? fmt::format("here {} belongs to a table: move it above the first table", written->str())
              : fmt::format("a table has no key '{}'; the nearest is '{}'", abbreviated(written->str()),
                            nearest_name(lower_case(written->str()), names)));
    }
    List& list = entry.*known->second;
    const bool is_list = &list == &entry.at || &list == &entry.values;
    if (list.place.line != 0 || (!is_list && value->is_array())) {
      document.refuse(place, fmt::format("give {} once", known->first));
    }
    list.place = place;
    list.items = value->is_boolean() && !is_list
                     ? std::vector{Item{value->value_or(false) ? "true" : "false", place_of(value->source())}}
                     : list_items(document, *value, key);
  }
  return entry;
}

std::vector<TableEntry> table_entries(const Document& document, const toml::node& node, const Key& key) {
  if (!node.is_table() || node.as_table()->size() > limits::tables) {
    document.refuse(place_of(node.source()),
                    fmt::format("there can be up to {} tables, each like {}", limits::tables, key.example));
  }
  std::vector<TableEntry> entries;
  for (const auto& [name, value] : in_file_order(*node.as_table())) {
    entries.push_back(table_entry(document, *name, *value, key));
  }
  return entries;
}

[[noreturn]] void refuse_key(const Document& document, const toml::key& name, const toml::node& value) {
  std::vector<std::string> known;
  known.reserve(keys.size());
  for (const Key& key : keys) {
    known.emplace_back(key.name);
  }
  document.refuse(place_of(name.source()),
                  fmt::format("the key '{}' is not known; the nearest is '{}'{}", abbreviated(name.str()),
                              nearest_name(lower_case(name.str()), known),
                              value.is_value() ? ", and parameters go under [parameters]" : ""));
}

}  // namespace

Document::Document(std::string_view bytes, std::string name, const Parameters& overrides)
    : file(bytes, std::move(name)) {
  const toml::table root = parse_toml(file);
  if (root.empty()) {
    throw InvalidInput(fmt::format("{}: the file is empty; a problem needs at least\n  {}\n  {}\n  {}",
                                   file.name(), keys[0].example, keys[1].example, keys[2].example));
  }
  for (const auto& [written, value] : in_file_order(root)) {
    const Key* key = find_key(written->str());
    if (key == nullptr) {
      refuse_key(*this, *written, *value);
    }
    if (key->list == nullptr) {
      std::ranges::move(table_entries(*this, *value, *key), std::back_inserter(tables));
      continue;
    }
    List& list = this->*key->list;
    if (list.place.line != 0) {
      refuse(place_of(written->source()),
             fmt::format("the key '{}' is already given on line {}: keep one", key->name, list.place.line));
    }
    list = {key->is_table ? table_items(*this, *value, *key) : list_items(*this, *value, *key),
            place_of(written->source())};
  }
  for (const Key& key : keys) {
    const bool is_replaced = descriptor.place.line != 0 && key.list != &Document::interval;
    if (key.required && !is_replaced && (this->*key.list).place.line == 0) {
      throw InvalidInput(
          fmt::format("{}: the key '{}' is missing: add a line like {}", file.name(), key.name, key.example));
    }
  }
  override_parameters(overrides);
}

void Document::override_parameters(const Parameters& overrides) {
  Parameters unused = overrides;
  std::vector<std::string> known;
  for (Item& item : parameters.items) {
    known.push_back(item.key);
    if (const auto replacement = unused.extract(item.key)) {
      item.text = decode(replacement.mapped());
      item.place = {};
    }
  }
  if (!unused.empty()) {
    const std::string& name = unused.begin()->first;
    throw InvalidInput(
        fmt::format("cannot set '{}': {} has no such parameter; {}", abbreviated(name), file.name(),
                    known.empty() ? "it has none at all"
                                  : fmt::format("the nearest is '{}'", nearest_name(name, known))));
  }
}

std::string Document::message(const Item& item, Extent part, std::string_view text) const {
  if (item.place.line != 0) {
    return file.message(item.place, part, text);
  }
  std::string line = fmt::format("{}={}", item.key, item.text);
  std::ranges::replace(line, '\n', ' ');
  const std::size_t shift = item.key.size() + 1;
  return fmt::format("in the value set for {}: {}\n{}", item.key, text,
                     marked(line, {part.begin + shift, part.end + shift}));
}

void Document::refuse(const Item& item, Extent part, std::string_view text) const {
  throw InvalidInput(message(item, part, text));
}

void Document::refuse(const Item& item, std::string_view text) const {
  refuse(item, {0, item.text.size()}, text);
}

void Document::refuse(Place place, std::string_view text) const {
  throw InvalidInput(file.message(place, text));
}

}  // namespace lsdae::detail
