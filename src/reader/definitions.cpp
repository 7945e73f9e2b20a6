// The members of Model that give names their meanings, in the order in which they need each other.
#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "expression/hints.hpp"
#include "reader/model.hpp"
#include "reader/tables.hpp"

namespace lsdae::detail {

std::vector<Token> Model::tokens_of(const Item& item) const {
  try {
    return parse_formula(item.text);
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

Written Model::written(const Item& item, const Interpretation& result) {
  for (const auto& [id, extent] : result.piecewise) {
    piecewise.try_emplace(id, Written{id, &item, extent});
  }
  return {result.meaning.id, &item, result.body, result.counters};
}

void Model::define_names_in(std::string_view text, std::span<const Token> tokens) {
  for (const Token& token : tokens) {
    if (token.kind == Token::Kind::name) {
      define(std::string(token.extent.in(text)));
    }
  }
}

Extended Model::number_of(const Item& item) {
  const std::vector<Token> tokens = tokens_of(item);
  if (tokens.size() == 1 && tokens[0].kind == Token::Kind::number) {
    return tokens[0].number;
  }
  define_names_in(item.text, tokens);
  try {
    return scope.graph[interpret(item.text, tokens, Role::number, scope).meaning.id].number();
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

Model::Definition& Model::declare(const std::string& name, const Item& item, Role role) {
  Definition& definition = pending_[name];
  definition.role = role;
  definition.items.push_back(&item);
  const std::vector<Token>& tokens = definition.tokens.emplace_back(tokens_of(item));
  for (const Token& token : std::views::reverse(tokens)) {
    if (token.kind == Token::Kind::name) {
      definition.uses.emplace_back(&item, token.extent);
    }
  }
  return definition;
}

// A depth-first search with its own stack, since a chain of parameters can be as long as the file.
void Model::define(const std::string& wanted) {
  std::vector<std::string> path;
  const auto enter = [&](const std::string& name, const Item* user, Extent use) {
    const auto found = pending_.find(name);
    if (found == pending_.end()) {
      return;
    }
    Definition& definition = found->second;
    if (std::exchange(definition.open, true)) {
      std::string cycle;
      std::for_each(std::ranges::find(path, name), path.end(),
                    [&](const std::string& step) { cycle += step + " -> "; });
      const std::string message = fmt::format(
          "the definitions form a cycle, {}{}: give one of them a value that does not use the others",
          abbreviated(cycle), abbreviated(name));
      if (user != nullptr) {
        document.refuse(*user, use, message);
      }
      document.refuse(
          definition.table != nullptr ? definition.table->place : definition.items.front()->key_place,
          message);
    }
    path.push_back(name);
  };
  for (enter(wanted, nullptr, {}); !path.empty();) {
    Definition& current = pending_.at(path.back());
    if (current.uses.empty()) {
      complete(path.back(), current);
      pending_.erase(path.back());
      path.pop_back();
    } else {
      const auto [item, extent] = current.uses.back();
      current.uses.pop_back();
      enter(std::string(extent.in(item->text)), item, extent);
    }
  }
}

void Model::complete(const std::string& name, const Definition& definition) {
  if (definition.table != nullptr) {
    scope.tables[name] =
        read_table(document, *definition.table, files_, [&](const Item& item) { return number_of(item); });
    return;
  }
  if (definition.solution != nullptr) {
    return complete_solution(name, definition);
  }
  const Item& item = *definition.items.front();
  try {
    const Interpretation result = interpret(item.text, definition.tokens.front(), definition.role, scope);
    written(item, result);
    scope.names[name] = result.meaning;
  } catch (const FormulaError& error) {
    document.refuse(item, error.extent, error.what());
  }
}

// A key is an unknown, an element whose index may use the counters of the formula's loops, or a whole array.
void Model::complete_solution(const std::string& name, const Definition& definition) {
  const auto array = scope.arrays.find(name);
  const std::span<Meaning> meanings =
      array == scope.arrays.end() ? std::span(&scope.names.at(name), 1) : array->second.elements;
  const int first = first_numbers_.at(name);
  std::vector<Meaning> given(meanings.begin(), meanings.end());
  for (std::size_t i = 0; i < definition.items.size(); ++i) {
    const Item& item = *definition.items[i];
    const Item key{item.key, item.key_place};
    const auto elements = [&]() -> IndexRange {
      if (key.text.find('[') == std::string::npos) {
        return {first, first + static_cast<int>(meanings.size()) - 1};
      }
      try {
        const Node element =
            scope.graph[interpret(key.text, tokens_of(key), Role::abbreviation, scope).meaning.id];
        if (element.op != Op::unknown || element.value < first ||
            element.value >= first + std::ssize(meanings)) {
          document.refuse(key, "a key here is an unknown or an element, such as \"x[i]\"");
        }
        return {static_cast<int>(element.value), static_cast<int>(element.value)};
      } catch (const FormulaError& error) {
        document.refuse(key, error.extent, error.what());
      }
    };
    try {
      interpret_each(item.text, definition.tokens[i], definition.role, scope,
                     [&](const Interpretation& result) {
                       const IndexRange numbers = elements();
                       for (int unknown = numbers.first; unknown <= numbers.last; ++unknown) {
                         if ((*definition.solution)[unknown].id != no_id) {
                           document.refuse(item.key_place,
                                           fmt::format("{} is given twice: keep one", unknowns[unknown]));
                         }
                         (*definition.solution)[unknown] = written(item, result);
                         given[unknown - first] = result.meaning;
                       }
                     });
    } catch (const FormulaError& error) {
      document.refuse(item, error.extent, error.what());
    }
  }
  std::ranges::copy(given, meanings.begin());
}

}  // namespace lsdae::detail
