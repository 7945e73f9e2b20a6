#include "expression/hints.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "expression/functions.hpp"
#include "support/nearest_name.hpp"

namespace lsdae::detail {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view blanks = " \t\n";

constexpr std::string_view complex_advice =
    "complex numbers are not supported: write one unknown and one equation each for the real and the "
    "imaginary part";
constexpr std::string_view partial_advice =
    "partial derivatives are not supported: replace those in space by differences on an array, as in u[i]' = "
    "n^2*(u[i-1] - 2*u[i] + u[i+1]) for i in 1:n-1";

/// What other languages call our functions.
constexpr auto foreign_names = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"arcsin", "asin"},
    {"arccos", "acos"},
    {"arctan", "atan"},
    {"sgn", "sign"},
    {"fabs", "abs"},
    {"heaviside", "step"},
    {"Heaviside", "step"},
    {"pow", "a^b"},
    {"delta", "dirac"},
    {"DiracDelta", "dirac"},
    {"ifelse", "if"},
    {"where", "if"},
    {"fmod", "mod"},
    {"cot", "1/tan(x)"},
    {"sech", "1/cosh(x)"},
    {"e", "exp(x) for e^x, or define e as a parameter"},
});

bool is_digit(char letter) { return digits.find(letter) != std::string_view::npos; }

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

/// For a name that stands for something outside the language. Empty for any other.
std::string advice_on(std::string_view name, const Scope& scope) {
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, name) > 0;
  };
  if (is_among({"inf", "Inf", "infinity", "Infinity", "oo"})) {
    return std::string(cut_off_advice);
  }
  if (is_among({"i", "j", "I", "im"})) {
    return fmt::format("define it under [parameters], or by a loop such as for {} in 1:n; {}", name,
                       complex_advice);
  }
  if (is_among({"t", "time"})) {
    return "write " + scope.variable;
  }
  const std::size_t mark = name.rfind('_');
  if (mark != std::string_view::npos && mark + 1 < name.size() &&
      name.find_first_not_of("txyzr", mark + 1) == std::string_view::npos) {
    const auto base = scope.names.find(std::string(name.substr(0, mark)));
    if (base != scope.names.end() && base->second.names_unknown) {
      return fmt::format("a derivative by {} is written with a prime; {}", scope.variable, partial_advice);
    }
  }
  return {};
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
  if (std::string_view("*/^=),'<>").find(text[found.begin]) == std::string_view::npos) {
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
  if ((next == "j" || next == "i" || next == "im") && end == found.begin && !word.empty() &&
      is_digit(word.back())) {
    return {found, fmt::format("{}. If {} is a name of yours, a star is missing", complex_advice, next)};
  }
  if (function_named(word) != nullptr) {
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
            found, "a comma only separates arguments and indices; give each formula its own quotes"));
  }
  if (what == ")") {
    return {found, "this bracket was never opened: remove it, or add a ( before it"};
  }
  if (what == "=") {
    return {found, "an equation has one =, outside all brackets"};
  }
  if (what.empty() || what == ":") {
    return {found, "an element has the form x[i], and only unknowns and loops have ranges"};
  }
  if (what == "∂") {
    return {found, std::string(partial_advice)};
  }
  if (what == "∞") {
    return {found, std::string(cut_off_advice)};
  }
  if (what == "%") {
    return {found, "a remainder is written mod(a, b)"};
  }
  if (what == "&" || what == "|") {
    return {found,
            "a comparison gives 1 or 0: write a product for and, and max for or. The size of x is abs(x)"};
  }
  if (what == "[" || what == "]" || what == "{" || what == "}") {
    return {found, "only round brackets group: write ( and )"};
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

FormulaError not_finite(std::string_view text, Extent constant) {
  const std::string_view written = constant.in(text);
  return {constant, fmt::format("{} is not finite at any t{}", abbreviated(written),
                                written.starts_with("sqrt") ? fmt::format("; {}", complex_advice) : "")};
}

FormulaError wrong_arguments(std::string_view text, Extent callee, Extent brackets, std::size_t needed,
                             bool is_users) {
  constexpr std::array counts{"one argument", "two arguments", "three arguments"};
  return decimal_comma(text, brackets)
      .value_or(FormulaError({callee.begin, brackets.end},
                             fmt::format("{} takes {}{}", abbreviated(callee.in(text)), counts[needed - 1],
                                         is_users ? fmt::format("; {}", partial_advice) : "")));
}

FormulaError unknown_name(std::string_view text, Extent name, const Scope& scope) {
  std::vector<std::string> known;
  const auto list = [&](const auto& names) {
    std::ranges::transform(names, std::back_inserter(known), [](const auto& entry) { return entry.first; });
  };
  list(scope.names);
  list(scope.arrays);
  list(scope.tables);
  if (const auto derivative = foreign_derivative(text, name, known)) {
    return *derivative;
  }
  const bool called = trimmed(text.substr(name.end)).starts_with('(');
  const std::string start =
      fmt::format("the {} '{}' is not known", called ? "function" : "name", abbreviated(name.in(text)));
  if (const std::string advice = advice_on(name.in(text), scope); !advice.empty()) {
    return {name, fmt::format("{}: {}", start, advice)};
  }
  for (const auto& [foreign, ours] : foreign_names) {
    if (name.in(text) == foreign) {
      return {name, fmt::format("{}: write {}", start, ours)};
    }
  }
  std::ranges::sort(known);
  known.insert(known.end(), {scope.variable, "pi"});
  for (const Function& function : functions()) {
    if (called) {
      known.emplace_back(function.name);
    }
  }
  return {name,
          fmt::format("{}; the nearest is '{}'{}", start, abbreviated(nearest_name(name.in(text), known)),
                      called ? "" : ", or define it under [parameters]")};
}

}  // namespace lsdae::detail
