#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <algorithm>
#include <tao/pegtl/ascii.hpp>
#include <tao/pegtl/memory_input.hpp>
#include <tao/pegtl/parse.hpp>
#include <tao/pegtl/rules.hpp>
#include <tao/pegtl/utf8.hpp>

#include "expression/hints.hpp"
#include "expression/limits.hpp"
#include "expression/syntax.hpp"

namespace lsdae::detail {
namespace {

namespace peg = tao::pegtl;
using peg::one, peg::opt, peg::seq, peg::sor, peg::star;
using Kind = Token::Kind;
using Input = peg::memory_input<peg::tracking_mode::lazy>;

struct Blank : star<sor<peg::space, peg::utf8::one<0xA0, 0x202F, 0x3000>, peg::utf8::range<0x2000, 0x200B>>> {
};
struct Minus : peg::utf8::one<U'-', U'−', U'–', U'‐', U'‑'> {};
struct Times : peg::utf8::one<U'*', U'·', U'×', U'⋅', U'∗', U'∙'> {};
struct Over : peg::utf8::one<U'/', U'÷', U'∕', U'⁄'> {};
// The blocks of Unicode that hold letters and their marks, and the subscripts.
struct Letter : sor<peg::identifier_first,
                    peg::utf8::ranges<0xB5, 0xB5, 0xC0, 0xD6, 0xD8, 0xF6, 0xF8, 0x2B8, 0x300, 0x1FFF, 0x2080,
                                      0x2089, 0x2090, 0x209C, 0x2100, 0x214F, 0x2C00, 0x2DFF, 0x3040, 0xD7FF,
                                      0xF900, 0xFDFF, 0x10000, 0x1EFFF, 0x20000, 0x3FFFF>> {};
struct Word : seq<Letter, star<sor<Letter, peg::digit>>> {};
struct Digits : peg::plus<peg::digit> {};
struct Numeral : seq<sor<seq<Digits, opt<one<'.'>, opt<Digits>>>, seq<one<'.'>, Digits>>,
                     opt<one<'e', 'E', 'd', 'D'>, opt<sor<one<'+'>, Minus>>, Digits>> {};

// These match only where the text is wrong, and their actions throw.
struct NoOperand : opt<peg::utf8::any> {};
struct NoOperator : sor<Word, Numeral, one<'('>> {};
struct Stray : opt<peg::utf8::any> {};
struct Unclosed : peg::eof {};

// Once a rule with an action has matched, the parse succeeds or throws: no token is ever taken back.
struct Sum;
struct Signed;
struct Enter : peg::success {};
struct Leave : peg::success {};
template <class Rule>
struct Nested : seq<Enter, Rule, Leave> {};
struct Name : Word {};
struct Number : Numeral {};
struct Closing : seq<Blank, sor<one<')'>, Unclosed, NoOperator, Stray>> {};
struct Bracket : seq<one<'('>, Nested<Sum>, Closing> {};
struct Open : one<'('> {};
struct Call : seq<Open, Nested<peg::list<Sum, seq<Blank, one<','>>>>, Closing> {};
template <int Order, char32_t... Marks>
struct Prime : peg::utf8::one<Marks...> {};
struct Primes
    : sor<Prime<1, U'\'', U'′', U'’', U'‘', U'´', U'ʹ', U'ʼ'>, Prime<2, U'″', U'”'>, Prime<3, U'‴'>> {};
template <int Exponent, char32_t Mark>
struct Superscript : peg::utf8::one<Mark> {};
struct Suffixed : seq<sor<Number, Name, Bracket, NoOperand>, star<Blank, sor<Primes, Call>>> {};
template <Op, class Symbol, class Operand>
struct Operation : seq<Symbol, Operand> {};
struct Power
    : seq<Suffixed, opt<Blank, sor<Operation<Op::power, sor<one<'^'>, peg::two<'*'>>, Nested<Signed>>,
                                   Superscript<2, U'²'>, Superscript<3, U'³'>>>> {};
struct Signed
    : seq<Blank, sor<Operation<Op::negate, Minus, Nested<Signed>>, seq<one<'+'>, Nested<Signed>>, Power>> {};
struct Product
    : seq<Signed,
          star<Blank, sor<Operation<Op::multiply, Times, Signed>, Operation<Op::divide, Over, Signed>>>> {};
struct Sum
    : seq<Product,
          star<Blank, sor<Operation<Op::add, one<'+'>, Product>, Operation<Op::subtract, Minus, Product>>>> {
};
struct Equals : seq<one<'='>, opt<one<'='>>, Sum> {};
struct Formula : seq<Sum, Blank, opt<Equals, Blank>, sor<peg::eof, NoOperator, Stray>> {};

struct State {
  std::string_view text;
  std::vector<Token> tokens;
  int depth = 0;
};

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

void on(const Name& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::name, {}, 0, extent});
}
void on(const Open& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::open, {}, 0, extent});
}
void on(const Call& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::close, {}, 0, extent});
}
void on(const Bracket& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::bracket, {}, 0, extent});
}
void on(const Equals& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::equals, Op::subtract, 0, extent});
}
void on(const Number& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::number, {}, number_in(state.text, extent), extent});
}
template <Op Which, class Symbol, class Operand>
void on(const Operation<Which, Symbol, Operand>& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::operation, Which, 0, extent});
}
template <int Order, char32_t... Marks>
void on(const Prime<Order, Marks...>& /*rule*/, Extent extent, State& state) {
  state.tokens.insert(state.tokens.end(), Order, {Kind::prime, {}, 0, extent});
}
template <int Exponent, char32_t Mark>
void on(const Superscript<Exponent, Mark>& /*rule*/, Extent extent, State& state) {
  state.tokens.push_back({Kind::number, {}, Exponent, extent});
  state.tokens.push_back({Kind::operation, Op::power, 0, extent});
}
void on(const Enter& /*rule*/, Extent extent, State& state) {
  if (++state.depth > limits::nesting) {
    throw FormulaError(extent, fmt::format("the formula is nested more than {} deep, which is the limit; "
                                           "move parts of it into parameters",
                                           limits::nesting));
  }
}
void on(const Leave& /*rule*/, Extent /*extent*/, State& state) { --state.depth; }
void on(const NoOperand& /*rule*/, Extent extent, State& state) { throw missing_operand(state.text, extent); }
void on(const NoOperator& /*rule*/, Extent extent, State& state) {
  throw missing_operator(state.text, state.tokens, extent);
}
void on(const Stray& /*rule*/, Extent extent, State& state) { throw stray_character(state.text, extent); }
void on(const Unclosed& /*rule*/, Extent /*extent*/, State& state) { throw unclosed_bracket(state.text); }

template <class Rule>
struct Action : peg::nothing<Rule> {};

template <class Rule>
  requires requires(const Rule& rule, State& state) { on(rule, Extent{}, state); }
struct Action<Rule> {
  template <class Match>
  static void apply(const Match& match, State& state) {
    const auto begin = static_cast<std::size_t>(match.begin() - state.text.data());
    on(Rule{}, Extent{begin, begin + match.size()}, state);
  }
};

}  // namespace

std::vector<Token> parse_formula(std::string_view text) {
  State state{.text = text};
  peg::parse<Formula, Action>(Input(text.data(), text.size(), ""), state);
  return std::move(state.tokens);
}

bool is_name(std::string_view text) {
  return peg::parse<seq<Word, peg::eof>>(Input(text.data(), text.size(), ""));
}

}  // namespace lsdae::detail
