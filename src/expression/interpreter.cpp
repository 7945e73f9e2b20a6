#include "expression/interpreter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "expression/hints.hpp"
#include "expression/kinks.hpp"
#include "expression/limits.hpp"

namespace lsdae::detail {
namespace {

using Kind = Token::Kind;

struct Operand {
  Meaning meaning;
  Extent extent;
  /// For a function's name, which has no meaning of its own.
  std::optional<Op> function;
  /// Whether it is a name of the user's, perhaps with primes, so that (t) may follow.
  bool named = false;
  /// The first name in it that changes with time.
  std::optional<Extent> varying;
};

class Interpreter {
 public:
  Interpreter(std::string_view text, Role role, Scope& scope)
      : text_(text), role_(role), scope_(scope), graph_(scope.graph) {}

  Interpretation run(std::span<const Token> tokens) {
    check_equals(tokens.back());
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const bool called = i + 1 < tokens.size() && tokens[i + 1].kind == Kind::open;
      if (tokens[i].kind == Kind::prime && tokens[i - 1].kind == Kind::number) {
        throw FormulaError(tokens[i].extent,
                           "a prime follows a number: put brackets around what it differentiates");
      }
      take(tokens[i], called);
    }
    check_constancy(stack_.back());
    return {stack_.back().meaning, std::move(piecewise_)};
  }

 private:
  void take(const Token& token, bool called) {
    switch (token.kind) {
      case Kind::number:
        return stack_.push_back({{graph_.constant(token.number)}, token.extent});
      case Kind::name:
        return stack_.push_back(look_up(token.extent, called));
      case Kind::prime:
        return differentiate(stack_.back(), token.extent);
      case Kind::open:
        return calls_.push_back(stack_.size());
      case Kind::close:
        return call(token.extent);
      case Kind::bracket:
        stack_.back().extent = token.extent;
        stack_.back().named = false;
        return;
      case Kind::operation:
      case Kind::equals:
        return operate(token.op, token.extent);
    }
  }

  [[nodiscard]] bool is_relation() const { return role_ == Role::equation || role_ == Role::condition; }
  [[nodiscard]] std::string quoted(Extent extent) const { return abbreviated(extent.in(text_)); }

  void check_equals(const Token& last) const {
    if (is_relation() && last.kind != Kind::equals) {
      throw FormulaError({text_.size(), text_.size()}, "the = is missing: add = 0 if that is meant");
    }
    if (!is_relation() && last.kind == Kind::equals) {
      throw FormulaError({last.extent.begin, last.extent.begin + 1},
                         "only equations and conditions have an =: write just the value");
    }
  }

  void check_constancy(const Operand& formula) const {
    const Node node = graph_[formula.meaning.id];
    if (role_ == Role::number && node.has_time) {
      throw FormulaError(*formula.varying, fmt::format("a number is needed here, but {} changes with time",
                                                       quoted(*formula.varying)));
    }
    if (role_ == Role::condition && (node.has_time || node.has_unknown)) {
      const std::string name = quoted(*formula.varying);
      const double start = scope_.ends->front().time();
      throw FormulaError(
          *formula.varying,
          name == "t"
              ? fmt::format("a condition cannot hold t: write the time, such as {}", start)
              : fmt::format("a condition needs the time at which {0} is meant: write {0}({1}) or {0}({2})",
                            name, start, scope_.ends->back().time()));
    }
  }

  Operand look_up(Extent extent, bool called) {
    const std::string name(extent.in(text_));
    if (const auto function = function_named(name)) {
      if (!called) {
        throw FormulaError(
            extent,
            fmt::format("{0} is a function: write {0}(...), and any power or prime after that", name));
      }
      return {.extent = extent, .function = function};
    }
    if (is_reserved(name)) {
      return name == "t" ? Operand{.meaning = {graph_.time()}, .extent = extent, .varying = extent}
                         : Operand{{graph_.constant(extended_pi)}, extent};
    }
    const auto found = scope_.names.find(name);
    if (found == scope_.names.end()) {
      std::vector<std::string> known;
      known.reserve(scope_.names.size());
      for (const auto& entry : scope_.names) {
        known.push_back(entry.first);
      }
      throw unknown_name(text_, extent, std::move(known));
    }
    const Meaning meaning = found->second;
    if (graph_[meaning.id].has_unknown && !is_relation() && role_ != Role::abbreviation) {
      throw FormulaError(
          extent,
          fmt::format("{} has no value here: only equations, conditions and parameters can hold unknowns",
                      (graph_[meaning.id].op == Op::unknown ? "the unknown " : "") + quoted(extent)));
    }
    if (graph_[meaning.id].op == Op::unknown && role_ != Role::condition) {
      scope_.used[static_cast<std::size_t>(graph_[meaning.id].value)] = true;
    }
    return {meaning, extent, {}, true, graph_.value_of(meaning.id) ? std::nullopt : std::optional(extent)};
  }

  void differentiate(Operand& operand, Extent prime) {
    const Id id = operand.meaning.id;
    const Node node = graph_[id];
    const Extent whole{operand.extent.begin, prime.end};
    if (++operand.meaning.order > limits::derivative_order) {
      throw FormulaError(whole, fmt::format("this derivative has an order above {}, which is the limit",
                                            limits::derivative_order));
    }
    if (node.has_end_value || (role_ == Role::condition && !operand.named && !operand.varying)) {
      throw FormulaError(whole, "the prime comes before the time: write x'(0), not x(0)'");
    }
    if (node.has_unknown) {
      scope_.brackets.try_emplace(id, quoted(operand.extent));
      operand.meaning.id = graph_.apply(Op::prime, id);
    } else if (node.has_switch) {
      operand.meaning.id = graph_.apply(Op::piecewise, graph_.derivative(id), id);
      piecewise_.emplace_back(operand.meaning.id, whole);
    } else {
      operand.meaning.id = graph_.derivative(id);
    }
    operand.extent = whole;
    operand.varying = operand.named && operand.varying ? whole : operand.varying;
  }

  /// Replaces the operands on the stack with the result.
  void operate(Op op, Extent extent) {
    Operand right{{graph_.constant(0)}};
    if (operands_of(op) == 2) {
      right = stack_.back();
      stack_.pop_back();
    }
    Operand& left = stack_.back();
    extent.begin = std::min(extent.begin, left.extent.begin);
    const Id id = patched(graph_.apply(op, left.meaning.id, operands_of(op) == 2 ? right.meaning.id : no_id));
    if (const auto value = graph_.value_of(id); value && !std::isfinite(*value)) {
      throw FormulaError(extent, fmt::format("{} is not finite at any t", quoted(extent)));
    }
    if (is_switch(graph_[id].op) && graph_[id].has_unknown) {
      scope_.switches.try_emplace(id, quoted(extent));
    }
    left = {.meaning = {id, std::max(left.meaning.order, right.meaning.order),
                        left.meaning.names_unknown || right.meaning.names_unknown},
            .extent = extent,
            .varying = left.varying ? left.varying : right.varying};
  }

  Id patched(Id id) {
    if (!scope_.ends || !can_kink(graph_[id].op)) {
      return id;
    }
    const auto [entry, added] = scope_.patched.try_emplace(id, id);
    if (added) {
      entry->second = with_kinks(graph_, id, {scope_.ends->front().time(), scope_.ends->back().time()},
                                 scope_.kink_budget);
    }
    return entry->second;
  }

  void call(Extent brackets) {
    const std::size_t callee = calls_.back() - 1;
    calls_.pop_back();
    const std::optional<Op> function = stack_[callee].function;
    const Extent whole{stack_[callee].extent.begin, brackets.end};
    const std::size_t needed = function ? operands_of(*function) : 1;
    if (stack_.size() - callee - 1 != needed) {
      const FormulaError error(whole, fmt::format("{} takes {}", quoted(stack_[callee].extent),
                                                  needed == 1 ? "one argument" : "two arguments"));
      throw decimal_comma(text_, brackets).value_or(error);
    }
    if (function) {
      stack_.erase(stack_.begin() + callee);
      operate(*function, whole);
      return;
    }
    const Operand argument = stack_.back();
    stack_.pop_back();
    stack_.back() = at_time(stack_.back(), argument, brackets);
    stack_.back().extent = whole;
  }

  /// An unknown, a parameter or a bracket, followed by brackets.
  Operand at_time(Operand callee, const Operand& argument, Extent brackets) {
    const Node node = graph_[callee.meaning.id];
    const auto time = graph_.value_of(argument.meaning.id);
    if (callee.named && graph_[argument.meaning.id].op == Op::time && role_ != Role::condition) {
      callee.named = false;
      return callee;
    }
    const int end = time && role_ == Role::condition ? end_at(*time) : -1;
    if (end >= 0 && !node.has_end_value && (callee.named || callee.varying)) {
      const Id id = node.has_unknown ? graph_.apply(end == 0 ? Op::at_start : Op::at_end, callee.meaning.id)
                                     : graph_.constant((*scope_.ends)[end](callee.meaning.id));
      if (!std::isfinite(graph_[id].value)) {
        throw FormulaError(callee.extent,
                           fmt::format("{} is not finite at t = {}", quoted(callee.extent), *time));
      }
      return {{id, callee.meaning.order, callee.meaning.names_unknown}};
    }
    const std::string name = quoted(callee.extent);
    if (role_ == Role::condition && callee.varying && (time || callee.named)) {
      throw FormulaError(
          argument.extent,
          fmt::format("{} is no end point of the interval: conditions can only use {} and {}",
                      quoted(argument.extent), scope_.ends->front().time(), scope_.ends->back().time()));
    }
    const std::string mend = fmt::format("write {}*{}", name, quoted(brackets));
    throw FormulaError(
        {callee.extent.begin, brackets.end},
        callee.named && callee.varying
            ? fmt::format("only conditions can take {} at another time than t; for a product, {}", name, mend)
            : "a star is missing: " + mend);
  }

  /// 0 or 1 for the end that `t` is up to rounding, and otherwise -1.
  [[nodiscard]] int end_at(double t) const {
    const double start = scope_.ends->front().time();
    const double end = scope_.ends->back().time();
    const double rounding =
        8 * std::numeric_limits<double>::epsilon() * std::max(std::abs(start), std::abs(end));
    if (std::min(std::abs(t - start), std::abs(t - end)) > rounding) {
      return -1;
    }
    return std::abs(t - start) <= std::abs(t - end) ? 0 : 1;
  }

  std::string_view text_;
  Role role_;
  Scope& scope_;
  Graph& graph_;
  std::vector<Operand> stack_;
  /// For each open call, where its arguments start on the stack.
  std::vector<std::size_t> calls_;
  std::vector<std::pair<Id, Extent>> piecewise_;
};

}  // namespace

Interpretation interpret(std::string_view text, std::span<const Token> tokens, Role role, Scope& scope) {
  try {
    return Interpreter(text, role, scope).run(tokens);
  } catch (const LimitExceeded& error) {
    throw FormulaError({0, text.size()}, error.what());
  }
}

bool is_reserved(std::string_view name) {
  return name == "t" || name == "pi" || name == "π" || function_named(name);
}

}  // namespace lsdae::detail
