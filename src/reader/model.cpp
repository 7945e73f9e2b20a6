#include "reader/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "expression/hints.hpp"
#include "problem/validate.hpp"
#include "reader/limits.hpp"
#include "support/limits.hpp"
#include "support/nearest_name.hpp"

namespace lsdae::detail {
namespace {

/// Why `name` cannot be given to an unknown or a parameter. Empty if it can.
std::string objection_to(const std::string& name) {
  if (is_reserved(name)) {
    return fmt::format("the name {} is taken, as are t, pi and those of the functions: choose another", name);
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

}  // namespace

Model::Model(const Document& from) : document(from) {
  read_unknowns();
  declare_parameters();
  read_interval();
  for (const Item& item : document.parameters.items) {
    define(item.key);
  }
  read_equations();
  read_conditions();
  read_breakpoints();
  exact = read_solution(document.exact);
  guess = read_solution(document.guess);
}

std::vector<Token> Model::tokens_of(const Item& item) const {
  try {
    return parse_formula(item.text);
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

Meaning Model::meaning_of(const Item& item, const std::vector<Token>& tokens, Role role) {
  try {
    const Interpretation result = interpret(item.text, tokens, role, scope);
    for (const auto& [id, extent] : result.piecewise) {
      piecewise.try_emplace(id, Written{id, &item, extent});
    }
    return result.meaning;
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

Extended Model::number_of(const Item& item) {
  const std::vector<Token> tokens = tokens_of(item);
  for (const Token& token : tokens) {
    if (token.kind == Token::Kind::name) {
      define(token.extent.in(item.text));
    }
  }
  return scope.graph[meaning_of(item, tokens, Role::number).id].number();
}

void Model::read_unknowns() {
  const std::vector<Item>& items = document.unknowns.items;
  if (items.empty() || items.size() > limits::unknowns) {
    document.refuse(document.unknowns.place, fmt::format("there are {} unknowns, but the limits are 1 and {}",
                                                         items.size(), limits::unknowns));
  }
  for (const Item& item : items) {
    std::string name = item.text.substr(0, item.text.find_last_not_of(" \t") + 1);
    name.erase(0, name.find_first_not_of(" \t"));
    if (const std::string objection = objection_to(name); !objection.empty()) {
      document.refuse(item, objection);
    }
    if (!scope.names.emplace(name, Meaning{scope.graph.unknown(static_cast<int>(unknowns.size())), 0, true})
             .second) {
      document.refuse(item, fmt::format("the unknown '{}' is listed twice: remove or rename the duplicate",
                                        abbreviated(name)));
    }
    unknowns.push_back(name);
  }
  scope.used.resize(unknowns.size());
}

void Model::declare_parameters() {
  for (const Item& item : document.parameters.items) {
    if (const std::string objection = objection_to(item.key); !objection.empty()) {
      document.refuse(item.key_place, objection);
    }
    if (!scope.names.emplace(item.key, Meaning{}).second) {
      document.refuse(item.key_place, fmt::format("'{}' is both an unknown and a parameter: rename one",
                                                  abbreviated(item.key)));
    }
    declare(item, Role::abbreviation);
  }
}

void Model::declare(const Item& item, Role role) {
  pending_.emplace(item.key, Definition{&item, tokens_of(item), role});
}

// A depth-first search with its own stack, since a chain of parameters can be as long as the file.
void Model::define(std::string_view wanted) {
  std::vector<Definition*> path;
  const auto enter = [&](std::string_view name, Extent use) {
    const auto found = pending_.find(name);
    if (found != pending_.end() && std::exchange(found->second.open, true)) {
      std::string cycle;
      std::for_each(std::ranges::find(path, &found->second), path.end(),
                    [&](const Definition* step) { cycle += step->item->key + " -> "; });
      document.refuse(
          *path.back()->item, use,
          fmt::format(
              "the definitions form a cycle, {}{}: give one of them a value that does not use the others",
              abbreviated(cycle), abbreviated(name)));
    }
    if (found != pending_.end()) {
      path.push_back(&found->second);
    }
  };
  for (enter(wanted, {}); !path.empty();) {
    Definition& current = *path.back();
    if (current.next_token == current.tokens.size()) {
      scope.names[current.item->key] = meaning_of(*current.item, current.tokens, current.role);
      path.pop_back();
      pending_.erase(current.item->key);
    } else if (const Token& token = current.tokens[current.next_token++]; token.kind == Token::Kind::name) {
      enter(token.extent.in(current.item->text), token.extent);
    }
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
  if (start.high >= end.high || !std::isfinite(end.high - start.high)) {
    document.refuse(items[1],
                    fmt::format("the interval [{}, {}] must be finite and increase", start.high, end.high));
  }
  scope.ends = {ValuesAt(scope.graph, start), ValuesAt(scope.graph, end)};
}

Written Model::relation_of(const Item& item, Role role) {
  const Meaning meaning = meaning_of(item, tokens_of(item), role);
  if (!meaning.names_unknown) {
    document.refuse(item, fmt::format("this {} holds no unknown; values go under [parameters]",
                                      role == Role::equation ? "equation" : "condition"));
  }
  return {meaning.id, &item, {0, item.text.size()}};
}

void Model::read_equations() {
  const std::vector<bool>& used = scope.used;
  for (const Item& item : document.equations.items) {
    equations.push_back(relation_of(item, Role::equation));
  }
  const std::string counts =
      fmt::format("{} for {}", count_of(equations.size(), "equation"), count_of(unknowns.size(), "unknown"));
  if (const std::size_t unused = std::find(used.begin(), used.end(), false) - used.begin();
      unused < used.size()) {
    document.refuse(
        document.unknowns.items[unused],
        fmt::format("the unknown '{}' is unused: remove it, or use it in an equation (the file has {})",
                    abbreviated(unknowns[unused]), counts));
  }
  if (equations.size() != unknowns.size()) {
    document.refuse(document.equations.place,
                    fmt::format("the file has {}: give as many equations as unknowns", counts));
  }
}

void Model::read_conditions() {
  const std::vector<Item>& items = document.conditions.items;
  if (items.size() > limits::conditions) {
    document.refuse(document.conditions.place, fmt::format("there are {} conditions, but the limit is {}",
                                                           items.size(), limits::conditions));
  }
  for (const Item& item : items) {
    conditions.push_back(relation_of(item, Role::condition));
  }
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

std::vector<Written> Model::read_solution(const List& table) {
  std::vector<Written> solution(unknowns.size());
  if (table.items.empty()) {
    return solution;
  }
  std::vector<std::size_t> positions;
  for (const Item& item : table.items) {
    const auto found = scope.names.find(item.key);
    if (found == scope.names.end() || scope.graph[found->second.id].op != Op::unknown ||
        unknowns[static_cast<std::size_t>(scope.graph[found->second.id].value)] != item.key) {
      document.refuse(item.key_place,
                      fmt::format("'{}' is not an unknown; the nearest is '{}'", abbreviated(item.key),
                                  abbreviated(nearest_name(item.key, unknowns))));
    }
    positions.push_back(static_cast<std::size_t>(scope.graph[found->second.id].value));
  }
  // In the table the name of an unknown means its formula, also inside the parameters.
  const auto names = scope.names;
  for (const Item& item : table.items) {
    declare(item, Role::function);
  }
  for (const Item& item : document.parameters.items) {
    if (scope.graph[names.at(item.key).id].has_unknown) {
      declare(item, Role::abbreviation);
    }
  }
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const Item& item = table.items[i];
    define(item.key);
    solution[positions[i]] = {scope.names.at(item.key).id, &item, {0, item.text.size()}};
  }
  pending_.clear();
  scope.names = names;
  return solution;
}

}  // namespace lsdae::detail
