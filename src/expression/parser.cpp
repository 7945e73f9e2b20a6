#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <array>
#include <optional>

#include "expression/hints.hpp"
#include "expression/limits.hpp"
#include "expression/syntax.hpp"
#include "support/utf8.hpp"

namespace lsdae::detail {
namespace {

using Kind = Token::Kind;
using Characters = std::u32string_view;

constexpr Characters blanks = U" \t\n\r\v\f\u00A0\u202F\u3000";
constexpr Characters digits = U"0123456789";
constexpr Characters minus_signs = U"-−–‐‑";
constexpr Characters times_signs = U"*·×⋅∗∙";
constexpr Characters over_signs = U"/÷∕⁄";
constexpr Characters comparison_signs = U"<>≤≥";
/// By the order of the derivative.
constexpr std::array<Characters, 3> primes{U"'′’‘´ʹʼ", U"″”", U"‴"};

/// With the spaces of all widths.
bool is_blank(char32_t code) {
  return blanks.find(code) != Characters::npos || (code >= 0x2000 && code <= 0x200B);
}

bool is_letter(char32_t code) {
  // The blocks of Unicode that hold letters and their marks, and the subscripts.
  constexpr auto blocks = std::to_array<std::pair<char32_t, char32_t>>({{'a', 'z'},
                                                                        {'A', 'Z'},
                                                                        {'_', '_'},
                                                                        {0xB5, 0xB5},
                                                                        {0xC0, 0xD6},
                                                                        {0xD8, 0xF6},
                                                                        {0xF8, 0x2B8},
                                                                        {0x300, 0x1FFF},
                                                                        {0x2080, 0x2089},
                                                                        {0x2090, 0x209C},
                                                                        {0x2100, 0x214F},
                                                                        {0x2C00, 0x2DFF},
                                                                        {0x3040, 0xD7FF},
                                                                        {0xF900, 0xFDFF},
                                                                        {0x10000, 0x1EFFF},
                                                                        {0x20000, 0x3FFFF}});
  return std::ranges::any_of(blocks,
                             [&](const auto& block) { return code >= block.first && code <= block.second; });
}

Extended number_in(std::string_view text, Extent extent) {
  std::string plain;
  for (const char letter : extent.in(text)) {
    if (static_cast<unsigned char>(letter) < 0x80) {
      plain += letter == 'd' || letter == 'D' ? 'e' : letter;
    } else if (!plain.ends_with('-')) {
      plain += '-';
    }
  }
  try {
    return to_extended(plain);
  } catch (const InvalidInput&) {
    throw FormulaError(extent, fmt::format("the number {} is outside the range of double precision, which "
                                           "is about 1e-308 to 1e308",
                                           abbreviated(plain)));
  }
}

/// A place in a formula. Each `take` moves past what it names, or returns false and stays.
class Scanner {
 public:
  explicit Scanner(std::string_view formula) : text(formula) {}

  template <std::predicate<char32_t> Test>
  bool take(Test test) {
    const Character next = first_character(text.substr(at));
    const bool matches = next.length > 0 && test(next.code);
    at += matches ? next.length : 0;
    return matches;
  }
  bool take(Characters any_of) {
    return take([&](char32_t code) { return any_of.find(code) != Characters::npos; });
  }
  bool take_word() {
    const bool is_word = take(is_letter);
    while (is_word && (take(is_letter) || take(digits) || take_dot())) {
    }
    return is_word;
  }
  bool take_numeral() {
    const std::size_t begin = at;
    const bool has_whole_part = take_digits();
    if (!(take(U".") && take_digits()) && !has_whole_part) {
      at = begin;
      return false;
    }
    if (const std::size_t end = at; take(U"eEdD")) {
      take_sign();
      at = take_digits() ? at : end;
    }
    return true;
  }
  /// Returns the place after them.
  std::size_t skip_blanks() {
    while (take(is_blank)) {
    }
    return at;
  }
  /// Moves past any one character, and returns where it stands.
  Extent take_any() {
    const std::size_t begin = at;
    at += first_character(text.substr(at)).length;
    return since(begin);
  }
  [[nodiscard]] Extent since(std::size_t begin) const { return {begin, at}; }
  [[nodiscard]] bool has_ended() const { return at == text.size(); }

  std::string_view text;
  std::size_t at = 0;

 private:
  /// One that joins the parts of a name.
  bool take_dot() {
    return text.substr(at).starts_with('.') && is_letter(first_character(text.substr(at + 1)).code) &&
           take(U".");
  }
  bool take_digits() {
    const std::size_t begin = at;
    while (take(digits)) {
    }
    return at > begin;
  }
  bool take_sign() { return take(U"+") || take(minus_signs); }
};

/// Recursive descent, with one function for each line of the grammar:
///
///   formula    = comparison ["=" comparison] [loops]
///   loops      = "for" word "in" range {("," | "for") word "in" range}
///   range      = sum ":" sum
///   comparison = sum [("<" | "<=" | ">" | ">=") sum]
///   sum        = product {("+" | "-") product}
///   product    = signed {("*" | "/") signed}
///   signed     = ("+" | "-") signed | power
///   power      = suffixed ["^" signed | superscript]
///   suffixed   = operand {prime | "(" arguments [loops] ")" | "[" arguments "]"}
///   arguments  = comparison {"," comparison}
///   operand    = numeral | word | "(" comparison ")"
///
/// "for" and "in" stand where no name can, so users may have names like them.
class Parser : Scanner {
 public:
  using Scanner::Scanner;

  std::vector<Token> formula() {
    comparison();
    if (const std::optional<std::size_t> begin = symbol(U"=")) {
      take(U"=");
      comparison();
      add(Kind::equals, *begin, Op::subtract);
    }
    loops();
    if (skip_blanks() < text.size()) {
      refuse_what_follows();
    }
    return linked();
  }

  std::vector<Token> ranges(std::size_t begin) {
    at = begin + 1;
    do {
      range();
    } while (symbol(U","));
    if (!symbol(U"]") || skip_blanks() < text.size()) {
      refuse_range();
    }
    return linked();
  }

 private:
  using Rule = void (Parser::*)();

  void add(Kind kind, std::size_t begin, Op op = Op::constant) {
    tokens_.push_back({kind, op, 0, since(begin)});
  }

  /// The tokens, with `Token::to_next` set.
  std::vector<Token> linked() {
    // For the formula and each open call, its last mark.
    std::vector<std::optional<std::size_t>> last(1);
    const auto end_at = [&](std::size_t next) {
      if (last.back()) {
        tokens_[*last.back()].to_next = next - *last.back();
      }
    };
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      const Kind kind = tokens_[i].kind;
      if (kind == Kind::open || kind == Kind::index) {
        last.emplace_back(i);
      } else if (kind == Kind::comma || kind == Kind::loop) {
        end_at(i);
        last.back() = i;
      } else if (kind == Kind::close) {
        end_at(i);
        last.pop_back();
      }
    }
    end_at(tokens_.size());
    return std::move(tokens_);
  }

  bool keyword(std::string_view word) {
    const std::size_t before = at;
    const std::size_t begin = skip_blanks();
    const bool found = take_word() && since(begin).in(text) == word;
    at = found ? at : before;
    return found;
  }

  /// Where the next symbol starts, if it is one of these. Blanks that lead to none are no part of an extent.
  std::optional<std::size_t> symbol(Characters any_of) {
    const std::size_t before = at;
    const std::size_t begin = skip_blanks();
    if (take(any_of)) {
      return begin;
    }
    at = before;
    return {};
  }

  bool operation(Characters symbols, Op op, Rule operand_rule) {
    const std::optional<std::size_t> begin = symbol(symbols);
    if (begin) {
      (this->*operand_rule)();
      add(Kind::operation, *begin, op);
    }
    return begin.has_value();
  }

  template <Rule Inner>
  void nested() {
    if (++depth_ > limits::nesting) {
      throw FormulaError(since(at),
                         fmt::format("the formula is nested more than {} deep, which is the limit; "
                                     "move parts of it into parameters",
                                     limits::nesting));
    }
    (this->*Inner)();
    --depth_;
  }

  void loops() {
    for (bool more = keyword("for"); more; more = keyword("for") || symbol(U",")) {
      const std::size_t begin = skip_blanks();
      const bool has_counter = take_word();
      add(Kind::loop, begin);
      if (!has_counter || !keyword("in")) {
        throw FormulaError(since(begin), "a loop has the form: for i in 1:n");
      }
      range();
    }
  }

  void range() {
    sum();
    if (!symbol(U":")) {
      refuse_range();
    }
    sum();
  }

  [[noreturn]] void refuse_range() {
    throw FormulaError(take_any(), "a range has a first and a last index, as in T[0:n] or for i in 1:n");
  }

  void comparison() {
    sum();
    const std::optional<std::size_t> begin = symbol(comparison_signs);
    if (!begin) {
      return;
    }
    const std::string_view sign = since(*begin).in(text);
    const bool or_equal = sign.size() > 1 || take(U"=");
    sum();
    if (sign == "<" || sign == "≤") {
      add(or_equal ? Kind::at_most : Kind::less, *begin);
    } else {
      add(or_equal ? Kind::at_least : Kind::greater, *begin);
    }
    if (const std::optional<std::size_t> next = symbol(comparison_signs)) {
      throw FormulaError(since(*next), "comparisons do not chain: write (a < t)*(t < b)");
    }
  }

  void sum() {
    product();
    while (operation(U"+", Op::add, &Parser::product) ||
           operation(minus_signs, Op::subtract, &Parser::product)) {
    }
  }

  void product() {
    signed_power();
    while (operation(times_signs, Op::multiply, &Parser::signed_power) ||
           operation(over_signs, Op::divide, &Parser::signed_power)) {
    }
  }

  void signed_power() {
    if (symbol(U"+")) {
      nested<&Parser::signed_power>();
    } else if (!operation(minus_signs, Op::negate, &Parser::nested<&Parser::signed_power>)) {
      power();
    }
  }

  void power() {
    suffixed();
    const std::size_t before = at;
    const std::size_t begin = skip_blanks();
    if (take(U"^") || (text.substr(at).starts_with("**") && take(U"*") && take(U"*"))) {
      nested<&Parser::signed_power>();
    } else if (const bool is_square = take(U"²"); is_square || take(U"³")) {
      tokens_.push_back({Kind::number, {}, is_square ? 2.0 : 3.0, since(begin)});
    } else {
      at = before;
      return;
    }
    add(Kind::operation, begin, Op::power);
  }

  /// The common case, which saves trying each suffix.
  [[nodiscard]] bool is_operator_next() const {
    const std::size_t next = text.find_first_not_of(' ', at);
    return next == std::string_view::npos ||
           std::string_view("+-*/=)").find(text[next]) != std::string_view::npos;
  }

  void suffixed() {
    operand();
    while (!is_operator_next() && (prime() || call() || element())) {
    }
  }

  bool prime() {
    for (std::size_t order = 1; order <= primes.size(); ++order) {
      if (const std::optional<std::size_t> begin = symbol(primes[order - 1])) {
        tokens_.insert(tokens_.end(), order, {Kind::prime, {}, 0, since(*begin)});
        return true;
      }
    }
    return false;
  }

  bool call() {
    const std::optional<std::size_t> begin = symbol(U"(");
    if (begin) {
      add(Kind::open, *begin);
      nested<&Parser::arguments>();
      nested<&Parser::loops>();
      closing();
      add(Kind::close, *begin);
    }
    return begin.has_value();
  }

  bool element() {
    const std::optional<std::size_t> begin = symbol(U"[");
    if (begin) {
      add(Kind::index, *begin);
      nested<&Parser::arguments>();
      if (skip_blanks(); !take(U"]")) {
        refuse_what_follows();
      }
      add(Kind::close, *begin);
    }
    return begin.has_value();
  }

  void arguments() {
    comparison();
    while (const std::optional<std::size_t> begin = symbol(U",")) {
      add(Kind::comma, *begin);
      comparison();
    }
  }

  void operand() {
    const std::size_t begin = skip_blanks();
    if (take_numeral()) {
      tokens_.push_back({Kind::number, {}, number_in(text, since(begin)), since(begin)});
    } else if (take_word()) {
      add(Kind::name, begin);
    } else if (take(U"(")) {
      nested<&Parser::comparison>();
      closing();
      add(Kind::bracket, begin);
    } else {
      throw missing_operand(text, take_any());
    }
  }

  void closing() {
    skip_blanks();
    if (has_ended()) {
      throw unclosed_bracket(text);
    }
    if (!take(U")")) {
      refuse_what_follows();
    }
  }

  [[noreturn]] void refuse_what_follows() {
    if (const std::size_t begin = at; take_word() || take_numeral() || take(U"(")) {
      throw missing_operator(text, tokens_, since(begin));
    }
    throw stray_character(text, take_any());
  }

  std::vector<Token> tokens_;
  int depth_ = 0;
};

}  // namespace

std::vector<Token> parse_formula(std::string_view text) { return Parser(text).formula(); }

std::vector<Token> parse_ranges(std::string_view text, std::size_t begin) {
  return Parser(text).ranges(begin);
}

bool is_name(std::string_view text) {
  Scanner scanner(text);
  return scanner.take_word() && scanner.has_ended();
}

}  // namespace lsdae::detail
