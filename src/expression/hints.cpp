#include "expression/hints.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/nearest_name.hpp"

namespace lsdae::detail {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view blanks = " \t\n";

/// What other languages call our functions.
constexpr auto foreign_names = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"ln", "log"},
    {"arcsin", "asin"},
    {"arccos", "acos"},
    {"arctan", "atan"},
    {"sgn", "sign"},
    {"fabs", "abs"},
    {"heaviside", "step"},
    {"Heaviside", "step"},
    {"pow", "a^b"},
    {"time", "t"},
    {"log10", "log(x)/log(10)"},
    {"cot", "1/tan(x)"},
    {"sech", "1/cosh(x)"},
    {"erfc", "1 - erf(x)"},
    {"e", "exp(x) for e^x, or define e as a parameter"},
});

bool is_digit(char letter) { return digits.find(letter) != std::string_view::npos; }

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Whether `text` starts with "/dt".
bool starts_with_dt(std::string_view text) {
  text = trimmed(text);
  return text.starts_with('/') && trimmed(text.substr(1)).starts_with("dt");
}

FormulaError needs_prime(Extent extent, std::string_view unknown, int order = 1) {
  return {extent, fmt::format("a derivative is written with a prime: write {}{}",
                              is_name(unknown) ? abbreviated(unknown) : "x", std::string(order, '\''))};
}

/// Finds dx/dt, d2x/dt2, d/dt(x), der(x), xdot and the like.
std::optional<FormulaError> foreign_derivative(std::string_view text, Extent extent,
                                               std::span<const std::string> known) {
  const std::string_view name = extent.in(text);
  const std::string_view rest = trimmed(text.substr(extent.end));
  const auto argument = [&] {
    const std::string_view inside = rest.substr(std::min(rest.find('('), rest.size() - 1) + 1);
    return trimmed(inside.substr(0, inside.find_first_of(",()")));
  };
  if (name.starts_with('d') && starts_with_dt(rest)) {
    const int order = name.starts_with("d2") ? 2 : 1;
    return needs_prime(extent, name == "d" ? argument() : name.substr(order), order);
  }
  constexpr auto operators =
      std::to_array<std::string_view>({"der", "diff", "D", "d", "dot", "ddt", "Derivative"});
  if (rest.starts_with('(') && std::ranges::count(operators, name) > 0) {
    return needs_prime(extent, argument());
  }
  if (name == "dt" && trimmed(text.substr(0, extent.begin)).ends_with('/')) {
    return needs_prime(extent, "x");
  }
  for (const std::string& unknown : known) {
    if (name == unknown + "dot" || name == unknown + "_dot" || name == unknown + "\u0307") {
      return needs_prime(extent, unknown);
    }
  }
  return std::nullopt;
}

}  // namespace

std::string abbreviated(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 70);
  while (length < text.size() && !starts_character(text[length])) {
    ++length;
  }
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return length < text.size() ? shown + "..." : shown;
}

std::optional<Op> function_named(std::string_view name) {
  const auto* found = std::ranges::find(functions, name, [](const auto& entry) { return entry.first; });
  return found == functions.end() ? std::nullopt : std::optional(found->second);
}

std::optional<FormulaError> decimal_comma(std::string_view text, Extent within) {
  for (std::size_t at = std::max<std::size_t>(within.begin, 1); at < within.end && at + 1 < text.size();
       ++at) {
    if (text[at] == ',' && is_digit(text[at - 1]) && is_digit(text[at + 1])) {
      const Extent number{text.find_last_not_of(digits, at - 1) + 1,
                          std::min(text.find_first_not_of(digits, at + 1), text.size())};
      std::string mended(number.in(text));
      mended[at - number.begin] = '.';
      return FormulaError(number, fmt::format("{} has a decimal comma: write {}",
                                              abbreviated(number.in(text)), abbreviated(mended)));
    }
  }
  return std::nullopt;
}

FormulaError missing_operand(std::string_view text, Extent found) {
  if (trimmed(text).empty()) {
    return {found, "the formula is empty"};
  }
  if (found.begin == text.size()) {
    return {found, "the formula ends too early: add a number, a name or a bracket"};
  }
  if (std::string_view("*/^=),'").find(text[found.begin]) == std::string_view::npos) {
    return stray_character(text, found);
  }
  return {found, fmt::format("a number, a name or a bracket is missing before {}", found.in(text))};
}

FormulaError missing_operator(std::string_view text, std::span<const Token> before, Extent found) {
  const std::string_view next = found.in(text);
  const std::size_t end = text.find_last_not_of(blanks, found.begin - 1) + 1;
  const auto last = std::find_if(before.rbegin(), before.rend(), [](const Token& token) {
    return token.kind == Token::Kind::number || token.kind == Token::Kind::name;
  });
  const Extent previous =
      last != before.rend() && last->extent.end == end ? last->extent : Extent{end - 1, end};
  const std::string_view word = starts_character(text[previous.begin]) ? previous.in(text) : "";
  if (starts_with_dt(text.substr(found.end)) && word == "2") {
    return needs_prime(found, next, 2);
  }
  if (word == "dt") {
    return needs_prime(found, next);
  }
  if (function_named(word)) {
    return {found, fmt::format("{0} needs brackets: write {0}({1})", word, abbreviated(next))};
  }
  if (next.starts_with('.') || (is_digit(next.front()) && !word.empty() && is_digit(word.front()))) {
    return {found, "two numbers follow each other: put an operator between them, or write them as one"};
  }
  return {found, fmt::format("a star is missing: write {}*{}", abbreviated(word), abbreviated(next))};
}

FormulaError stray_character(std::string_view text, Extent found) {
  const std::string_view what = found.in(text);
  if (what == ",") {
    return decimal_comma(text, found)
        .value_or(FormulaError(
            found, "a comma only separates the arguments of min and max; give each formula its own quotes"));
  }
  if (what == ")") {
    return {found, "this bracket was never opened: remove it, or add a ( before it"};
  }
  if (what == "=") {
    return {found, "an equation has one =, outside all brackets"};
  }
  if (what == "[" || what == "]" || what == "{" || what == "}") {
    return {found, "only round brackets group: write ( and )"};
  }
  if (what == "<" || what == ">") {
    return {found, "formulas have no comparisons: write step(t - 1) for t >= 1"};
  }
  if (what == "\"") {
    return {found, "a second derivative is two primes: write ''"};
  }
  return {found, fmt::format("the character '{}' has no meaning here: the operators are + - * / ^",
                             abbreviated(what))};
}

FormulaError unclosed_bracket(std::string_view text) {
  std::size_t at = text.size();
  for (int depth = 1; depth > 0 && at > 0;) {
    --at;
    depth += (text[at] == ')' ? 1 : 0) - (text[at] == '(' ? 1 : 0);
  }
  return {{at, at + 1}, "this bracket is never closed: add a )"};
}

FormulaError unknown_name(std::string_view text, Extent name, std::vector<std::string> known) {
  if (const auto derivative = foreign_derivative(text, name, known)) {
    return *derivative;
  }
  const bool called = trimmed(text.substr(name.end)).starts_with('(');
  const std::string start =
      fmt::format("the {} '{}' is not known", called ? "function" : "name", abbreviated(name.in(text)));
  for (const auto& [foreign, ours] : foreign_names) {
    if (name.in(text) == foreign) {
      return {name, fmt::format("{}: write {}", start, ours)};
    }
  }
  std::ranges::sort(known);
  known.insert(known.end(), {"t", "pi"});
  for (const auto& [function, op] : functions) {
    if (called) {
      known.emplace_back(function);
    }
  }
  return {name,
          fmt::format("{}; the nearest is '{}'{}", start, abbreviated(nearest_name(name.in(text), known)),
                      called ? "" : ", or define it under [parameters]")};
}

}  // namespace lsdae::detail
