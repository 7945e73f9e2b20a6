#include "reader/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "expression/functions.hpp"
#include "expression/hints.hpp"
#include "problem/validate.hpp"
#include "reader/condition_terms.hpp"
#include "reader/limits.hpp"
#include "support/limits.hpp"
#include "support/nearest_name.hpp"

namespace lsdae::detail {
namespace {

/// Why `name` cannot be given to an unknown or a parameter. Empty if it can.
std::string objection_to(const std::string& name, const std::string& variable) {
  if (is_reserved(name) || name == variable) {
    return fmt::format(
        "the name {} is taken, as are {}pi and those of the elementary functions: choose another", name,
        variable.empty() ? "" : variable + ", ");
  }
  if (is_name(name)) {
    return {};
  }
  const char* mend = "write a letter, then letters, digits or _";
  if (name.find_first_of(", ") != std::string::npos) {
    mend = R"(give each name its own quotes, as in ["x", "y"])";
  } else if (name.find_first_of("'(") != std::string::npos) {
    mend = "write it without primes or (t)";
  }
  return fmt::format("'{}' is not a name: {}", abbreviated(name), mend);
}

std::string count_of(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Without blanks around it, and without an index or ranges.
std::string name_in(std::string_view text) { return std::string(trimmed(text.substr(0, text.find('[')))); }

bool has_index(std::string_view text) { return text.find('[') != std::string_view::npos; }

std::string element_name(const std::string& array, std::span<const IndexRange> ranges, std::size_t position) {
  std::string indices;
  for (std::size_t i = ranges.size(); i-- > 0; position /= ranges[i].size()) {
    indices.insert(0, fmt::format("{}{}", i == 0 ? "" : ",",
                                  ranges[i].first + static_cast<int>(position % ranges[i].size())));
  }
  return fmt::format("{}[{}]", array, indices);
}

}  // namespace

std::string Written::text(bool abbreviate) const {
  const std::string_view body = extent.in(item->text);
  return fmt::format("{}{}{}", abbreviate ? abbreviated(body) : std::string(body),
                     counters.empty() ? "" : " for ", counters);
}

Model::Model(const Document& from, const TableFiles& files) : document(from), files_(files) {
  read_variable();
  declare_names();
  read_interval();
  read_unknowns();
  for (const TableEntry& table : document.tables) {
    define(table.name);
  }
  for (const Item& item : document.parameters.items) {
    define(item.key);
  }
  read_equations();
  read_conditions();
  read_breakpoints();
  exact = read_solution(document.exact);
  guess = read_solution(document.guess);
}

std::string Model::name_of(Id id) const {
  std::string primes;
  for (; scope.graph[id].op == Op::prime; id = scope.graph[id].left) {
    primes += '\'';
  }
  const Node node = scope.graph[id];
  return (node.op == Op::unknown ? unknowns[static_cast<std::size_t>(node.value)] : scope.brackets.at(id)) +
         primes;
}

Id Model::add_unknown(std::string name) {
  if (unknowns.size() == limits::sparse_unknowns) {
    throw LimitExceeded(
        fmt::format("there are more than {} unknowns, which is the limit", limits::sparse_unknowns));
  }
  unknowns.push_back(std::move(name));
  return scope.graph.unknown(static_cast<int>(unknowns.size()) - 1);
}

void Model::read_variable() {
  if (document.variable.place.line == 0) {
    return;
  }
  if (document.variable.items.size() != 1) {
    document.refuse(document.variable.place,
                    "there is one independent variable; replace derivatives by any other with differences on "
                    "an array, since partial derivatives are not supported");
  }
  const Item& item = document.variable.items.front();
  scope.variable = trimmed(item.text);
  if (const std::string objection = objection_to(scope.variable, ""); !objection.empty()) {
    document.refuse(item, objection);
  }
}

// The sizes of arrays may need parameters, and other parameters may need unknowns. So all names come first,
// with one stand-in for the unknowns.
void Model::declare_names() {
  const std::size_t count = document.unknowns.items.size();
  if (count == 0 || count > limits::sparse_unknowns) {
    document.refuse(document.unknowns.place, fmt::format("there are {} unknowns, but the limits are 1 and {}",
                                                         count, limits::sparse_unknowns));
  }
  scope.used.resize(1);
  for (const List* list : {&document.unknowns, &document.constants}) {
    for (const Item& item : list->items) {
      const std::string name = name_in(item.text);
      if (const std::string objection = objection_to(name, scope.variable); !objection.empty()) {
        document.refuse(item, objection);
      }
      if (scope.defines(name)) {
        document.refuse(item, fmt::format("the unknown '{}' is listed twice: remove or rename the duplicate",
                                          abbreviated(name)));
      }
      has_index(item.text) ? void(scope.arrays[name])
                           : void(scope.names[name] = {scope.graph.unknown(0), 0, true});
    }
  }
  const auto check = [&](const std::string& name, Place place, std::string_view kind) {
    if (const std::string objection = objection_to(name, scope.variable); !objection.empty()) {
      document.refuse(place, objection);
    }
    if (scope.defines(name)) {
      document.refuse(place, fmt::format("'{}' is both {} and a {}: rename one", abbreviated(name),
                                         pending_.contains(name) ? "a parameter" : "an unknown", kind));
    }
  };
  for (const Item& item : document.parameters.items) {
    check(item.key, item.key_place, "parameter");
    scope.names[item.key] = {};
    declare(item.key, item, Role::abbreviation);
  }
  for (const TableEntry& table : document.tables) {
    check(table.name, table.place, "table");
    scope.tables[table.name] = {};
    pending_[table.name].table = &table;
  }
}

void Model::read_interval() {
  const std::vector<Item>& items = document.interval.items;
  if (items.size() != 2) {
    document.refuse(
        items.size() > 2 ? items[2].place : document.interval.place,
        fmt::format("the interval needs two entries, as in [0, 1], but has {}{}", items.size(),
                    items.size() > 2 ? "; if one has a decimal comma, write a point, as in 0.5" : ""));
  }
  start = number_of(items[0]);
  end = number_of(items[1]);
  if (start.high == end.high || !std::isfinite(end.high - start.high)) {
    document.refuse(items[1], fmt::format("the interval [{}, {}] must be finite, and its ends must differ",
                                          start.high, end.high));
  }
  if (start > end) {
    std::swap(start, end);
  }
  scope.ends = {ValuesAt(scope.graph, start), ValuesAt(scope.graph, end)};
}

void Model::read_unknowns() {
  for (const List* list : {&document.unknowns, &document.constants}) {
    scope.constants.first = static_cast<int>(unknowns.size());
    for (const Item& item : list->items) {
      const std::string name = name_in(item.text);
      first_numbers_[name] = static_cast<int>(unknowns.size());
      if (has_index(item.text)) {
        read_array(item, name);
      } else {
        scope.names[name].id = add_unknown(name);
      }
      listed_in_.resize(unknowns.size(), &item);
      scope.used.resize(std::max<std::size_t>(unknowns.size(), 1));
    }
  }
  shown = static_cast<int>(unknowns.size());
  scope.constants.last = shown - 1;
  scope.used.assign(shown, false);
  if (scope.constants.first == 0) {
    document.refuse(document.unknowns.place, "the arrays are empty, so that there is no unknown");
  }
}

void Model::read_array(const Item& item, const std::string& name) {
  std::vector<IndexRange> ranges;
  try {
    const std::vector<Token> tokens = parse_ranges(item.text, item.text.find('['));
    define_names_in(item.text, tokens);
    ranges = interpret_ranges(item.text, tokens, scope);
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
  double count = 1;
  for (const IndexRange& range : ranges) {
    count = range.size() == 0 ? 0 : count * range.size();
  }
  if (count + unknowns.size() > limits::sparse_unknowns) {
    document.refuse(item, fmt::format("this array has {} elements, but the limit is {} unknowns in all",
                                      count, limits::sparse_unknowns));
  }
  Array& array = scope.arrays[name];
  const int first = static_cast<int>(unknowns.size());
  for (int i = 0; i < count; ++i) {
    array.elements.push_back({add_unknown(element_name(name, ranges, i)), 0, true});
  }
  array.ranges = std::move(ranges);
  arrays.push_back({first, static_cast<int>(unknowns.size()) - 1});
}

void Model::read_relations(const Item& item, Role role, std::vector<Written>& list, std::size_t limit) {
  const char* kind = role == Role::equation ? "equation" : "condition";
  try {
    interpret_each(item.text, tokens_of(item), role, scope, [&](const Interpretation& result) {
      if (!result.meaning.names_unknown) {
        document.refuse(item, fmt::format("this {} holds no unknown; values go under [parameters]", kind));
      }
      if (list.size() == limit) {
        document.refuse(item, fmt::format("there are more than {} {}s, which is the limit", limit, kind));
      }
      list.push_back(written(item, result));
    });
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

void Model::check_use(IndexRange numbers, std::string_view advice) const {
  for (int unknown = numbers.first; unknown <= numbers.last; ++unknown) {
    if (!scope.used[unknown]) {
      document.refuse(*listed_in_[unknown],
                      fmt::format("the unknown '{}' is unused: remove it, or use it in {}",
                                  abbreviated(unknowns[unknown]), advice));
    }
  }
}

void Model::read_equations() {
  for (const Item& item : document.equations.items) {
    read_relations(item, Role::equation, equations, limits::sparse_unknowns);
  }
  const int needed = scope.constants.first;
  const std::string counts =
      fmt::format("{} for {}", count_of(equations.size(), "equation"), count_of(needed, "unknown"));
  check_use({0, needed - 1}, fmt::format("an equation (the file has {})", counts));
  if (std::ssize(equations) != needed) {
    document.refuse(document.equations.place,
                    fmt::format("the file has {}: give as many equations as unknowns{}", counts,
                                shown > needed ? ", and a further condition for each constant" : ""));
  }
  for (int constant = needed; constant < shown; ++constant) {
    const Item* item = listed_in_[constant];
    equations.push_back({scope.graph.apply(Op::prime, scope.graph.unknown(constant)),
                         item,
                         {0, item->text.size()},
                         {},
                         "a constant"});
  }
}

void Model::read_conditions() {
  const std::vector<Item>& items = document.conditions.items;
  if (items.size() > limits::conditions) {
    document.refuse(document.conditions.place, fmt::format("there are {} conditions, but the limit is {}",
                                                           items.size(), limits::conditions));
  }
  ConditionTerms terms(*this);
  for (const Item& item : items) {
    scope.integral = [&](Id formula, const std::string& name) { return terms.integral(formula, name, item); };
    scope.value_inside = [&](Id formula, Extended time, const std::string& name) {
      return terms.value_inside(formula, time, name, item);
    };
    read_relations(item, Role::condition, conditions, std::max(limits::conditions, 2 * unknowns.size()));
  }
  scope.integral = nullptr;
  scope.value_inside = nullptr;
  conditions.insert(conditions.end(), terms.conditions().begin(), terms.conditions().end());
  check_use(scope.constants, "an equation or a condition");
}

void Model::read_breakpoints() {
  const auto [low, high] = interval();
  for (const Item& item : document.breakpoints.items) {
    const double t = number_of(item).high;
    // Another spelling of an end may miss it by a rounding error.
    if (t < 2 * low - just_inside(low, high) || t > 2 * high - just_inside(high, low)) {
      document.refuse(item,
                      fmt::format("the breakpoint {} is outside the interval [{}, {}]: remove it, or write "
                                  "a decimal comma as a point",
                                  t, low, high));
    }
    breakpoints.push_back(std::clamp(t, low, high));
  }
}

// In the table the name of an unknown means its formula, also inside the parameters.
std::vector<Written> Model::read_solution(const List& table) {
  std::vector<Written> solution(shown);
  if (table.items.empty()) {
    return solution;
  }
  const auto names = scope.names;
  const auto elements = scope.arrays;
  for (const Item& item : table.items) {
    if (!first_numbers_.contains(name_in(item.key))) {
      document.refuse(item.key_place,
                      fmt::format("'{}' is not an unknown; the nearest is '{}'", abbreviated(item.key),
                                  abbreviated(nearest_name(item.key, unknowns))));
    }
    declare(name_in(item.key), item, Role::function).solution = &solution;
  }
  for (const Item& item : document.parameters.items) {
    if (scope.graph[names.at(item.key).id].has_unknown) {
      declare(item.key, item, Role::abbreviation);
    }
  }
  for (const Item& item : table.items) {
    define(name_in(item.key));
  }
  pending_.clear();
  scope.names = names;
  scope.arrays = elements;
  return solution;
}

}  // namespace lsdae::detail
