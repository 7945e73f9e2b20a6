#include "expression/interpreter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "expression/functions.hpp"
#include "expression/hints.hpp"
#include "expression/kinks.hpp"
#include "expression/linear_form.hpp"

namespace lsdae::detail {
namespace {

using Kind = Token::Kind;
using Form = Function::Form;
using Tokens = std::span<const Token>;

struct Operand {
  Meaning meaning;
  Extent extent;
  /// Whether it is a name of the user's, perhaps with primes, so that (t) may follow.
  bool named = false;
  /// The first name in it that changes with time.
  std::optional<Extent> varying;
};

/// The tokens between a bracket and its partner.
struct Inside {
  /// Those before the first loop.
  std::vector<Tokens> arguments;
  /// Each starts with its counter.
  std::vector<Tokens> loops;
  Extent brackets;
  /// With both brackets.
  std::size_t length = 0;

  explicit Inside(const Token* open) {
    const Token* mark = open;
    for (; mark->kind != Kind::close; mark += mark->to_next) {
      if (mark->kind == Kind::loop) {
        loops.emplace_back(mark, mark->to_next);
      } else {
        arguments.emplace_back(mark + 1, mark->to_next - 1);
      }
    }
    brackets = mark->extent;
    length = mark - open + 1;
  }
};

/// It recurses only into calls, indices and loops, whose nesting the parser has limited.
class Interpreter {
 public:
  Interpreter(std::string_view text, Role role, Scope& scope)
      : text_(text), role_(role), scope_(scope), graph_(scope.graph) {}

  void run(Tokens tokens, bool may_loop, const std::function<void(const Interpretation&)>& use) {
    std::size_t end = 0;
    while (end < tokens.size() && tokens[end].kind != Kind::loop) {
      end +=
          tokens[end].kind == Kind::open || tokens[end].kind == Kind::index ? Inside(&tokens[end]).length : 1;
    }
    std::vector<Tokens> loops;
    for (std::size_t at = end; at < tokens.size(); at += tokens[at].to_next) {
      loops.push_back(tokens.subspan(at, tokens[at].to_next));
    }
    if (!loops.empty() && !may_loop) {
      throw FormulaError(tokens[end].extent,
                         "only equations, conditions and sums have loops: write sum(... for ...)");
    }
    check_equals(tokens[end - 1]);
    repeat(loops, end, [&] {
      const Operand result = value_of(tokens.first(end));
      check_constancy(result);
      std::string counters;
      for (const auto& [name, value] : std::span(scope_.counters).last(loops.size())) {
        counters += fmt::format("{}{} = {}", counters.empty() ? "" : ", ", name, value);
      }
      use({result.meaning, std::exchange(piecewise_, {}),
           loops.empty() ? Extent{0, text_.size()} : result.extent, counters});
    });
  }

  /// The tokens leave the two ends of each range.
  std::vector<IndexRange> ranges_of(Tokens tokens) {
    const std::size_t first = stack_.size();
    evaluate(tokens);
    std::vector<IndexRange> ranges;
    for (std::size_t i = first; i < stack_.size(); i += 2) {
      ranges.push_back({whole_number(stack_[i]), whole_number(stack_[i + 1])});
    }
    stack_.resize(first);
    return ranges;
  }

 private:
  void evaluate(Tokens tokens) {
    for (std::size_t i = 0; i < tokens.size();) {
      if (tokens[i].kind == Kind::prime && tokens[i - 1].kind == Kind::number) {
        throw FormulaError(tokens[i].extent,
                           "a prime follows a number: put brackets around what it differentiates");
      }
      i += take(tokens.subspan(i));
    }
  }

  Operand pop() {
    const Operand top = stack_.back();
    stack_.pop_back();
    return top;
  }

  Operand value_of(Tokens tokens) {
    evaluate(tokens);
    return pop();
  }

  /// Returns how many tokens it has used.
  std::size_t take(Tokens tokens) {
    const Token& token = tokens.front();
    switch (token.kind) {
      case Kind::number:
        stack_.push_back({{graph_.constant(token.number)}, token.extent});
        return 1;
      case Kind::name:
        return take_name(tokens);
      case Kind::prime:
        differentiate(stack_.back(), token.extent);
        return 1;
      case Kind::open: {
        const Inside inside(&token);
        const Operand callee = pop();
        const Operand argument = only_argument(callee.extent, inside);
        stack_.push_back(at_time(callee, argument, inside.brackets));
        stack_.back().extent = {callee.extent.begin, inside.brackets.end};
        return inside.length;
      }
      case Kind::index:
        throw FormulaError(token.extent,
                           fmt::format("{} is no array, and only round brackets group: write ( and )",
                                       quoted(stack_.back().extent)));
      case Kind::bracket:
        stack_.back().extent = token.extent;
        stack_.back().named = false;
        return 1;
      default:
        operate(token);
        return 1;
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

  /// Unknown constants and end values do not.
  [[nodiscard]] bool changes_with_time(Id id) const {
    return graph_[id].has_time ||
           (graph_[id].has_unknown && std::ranges::any_of(variables_in(graph_, id), [&](Id variable) {
              return graph_[variable].has_unknown && !scope_.is_constant(variable);
            }));
  }

  void check_constancy(const Operand& formula) const {
    const Extent varying = formula.varying.value_or(formula.extent);
    if (role_ == Role::number && graph_[formula.meaning.id].has_time) {
      throw FormulaError(varying,
                         fmt::format("a number is needed here, but {} changes with time", quoted(varying)));
    }
    if (role_ == Role::condition && changes_with_time(formula.meaning.id)) {
      const std::string name = quoted(varying);
      const auto [start, end] = scope_.interval();
      throw FormulaError(
          varying,
          name == scope_.variable
              ? fmt::format("a condition cannot hold {}: write the time, such as {}", name, start)
              : fmt::format("a condition needs the time at which {0} is meant: write {0}({1}) or {0}({2})",
                            name, start, end));
    }
  }

  [[nodiscard]] int whole_number(const Operand& operand) const {
    const std::optional<double> value = graph_.value_of(operand.meaning.id);
    if (!value || *value != std::floor(*value)) {
      throw FormulaError(operand.extent,
                         fmt::format("an index must be a whole number, but {} {}", quoted(operand.extent),
                                     value ? fmt::format("is {}", *value) : "is not constant"));
    }
    if (std::abs(*value) > limits::index) {
      throw FormulaError(operand.extent,
                         fmt::format("the index {} is beyond {}, which is the limit", *value, limits::index));
    }
    return static_cast<int>(*value);
  }

  /// Calls `pass` for each value of the loops' counters. A pass takes `steps` tokens.
  void repeat(std::span<const Tokens> loops, std::size_t steps, const std::function<void()>& pass) {
    if (loops.empty()) {
      return pass();
    }
    const Extent counter = loops.front().front().extent;
    const IndexRange range = ranges_of(loops.front().subspan(1)).front();
    const double outer = std::exchange(passes_, passes_ * range.size());
    // All that the enclosing loops will ask for is counted now, so that a refusal comes at once.
    const std::size_t each = steps + (loops.size() > 1 ? loops[1].size() : 0);
    if (passes_ * each > limits::loop_work || range.size() * each > scope_.loop_work ||
        scope_.counters.size() >= limits::nesting) {
      throw FormulaError(
          counter,
          fmt::format(
              "the loops take more than {} steps or are nested more than {} deep, which are the limits",
              limits::loop_work, limits::nesting));
    }
    scope_.loop_work -= range.size() * each;
    scope_.counters.emplace_back(counter.in(text_), 0);
    for (int value = range.first; value <= range.last; ++value) {
      scope_.counters.back().second = value;
      repeat(loops.subspan(1), steps, pass);
    }
    scope_.counters.pop_back();
    passes_ = outer;
  }

  std::size_t take_name(Tokens tokens) {
    const Extent extent = tokens.front().extent;
    const std::string name(extent.in(text_));
    const auto follows = [&](Kind kind) { return tokens.size() > 1 && tokens[1].kind == kind; };
    const auto counter = std::find_if(scope_.counters.rbegin(), scope_.counters.rend(),
                                      [&](const auto& open) { return open.first == name; });
    if (counter != scope_.counters.rend()) {
      stack_.push_back({{graph_.constant(counter->second)}, extent});
    } else if (const auto found = scope_.names.find(name); found != scope_.names.end()) {
      stack_.push_back(named(found->second, extent));
    } else if (const auto array = scope_.arrays.find(name); array != scope_.arrays.end()) {
      if (!follows(Kind::index)) {
        throw FormulaError(extent,
                           fmt::format("{0} is an array: write an element, such as {0}[i]", quoted(extent)));
      }
      const Inside inside(&tokens[1]);
      stack_.push_back(element(array->second, {extent.begin, inside.brackets.end}, inside));
      return 1 + inside.length;
    } else if (const auto table = scope_.tables.find(name); table != scope_.tables.end()) {
      return take_table(table->second, tokens);
    } else if (name == scope_.variable) {
      stack_.push_back({.meaning = {graph_.time()}, .extent = extent, .varying = extent});
    } else if (const Function* function = function_named(name)) {
      if (!follows(Kind::open)) {
        throw FormulaError(
            extent,
            fmt::format("{0} is a function: write {0}(...), and any power or prime after that", name));
      }
      const Inside inside(&tokens[1]);
      stack_.push_back(call(*function, extent, inside));
      return 1 + inside.length;
    } else if (is_reserved(name)) {
      stack_.push_back({{graph_.constant(extended_pi)}, extent});
    } else {
      throw unknown_name(text_, extent, scope_);
    }
    return 1;
  }

  Operand named(Meaning meaning, Extent extent) {
    const Node node = graph_[meaning.id];
    if (node.has_unknown && !is_relation() && role_ != Role::abbreviation) {
      throw FormulaError(
          extent,
          fmt::format("{} has no value here: only equations, conditions and parameters can hold unknowns",
                      (node.op == Op::unknown ? "the unknown " : "") + quoted(extent)));
    }
    if (node.op == Op::unknown && (role_ != Role::condition || scope_.is_constant(meaning.id))) {
      scope_.used[static_cast<std::size_t>(node.value)] = true;
    }
    const bool is_fixed = node.op == Op::constant || scope_.is_constant(meaning.id);
    return {meaning, extent, true, is_fixed ? std::nullopt : std::optional(extent)};
  }

  Operand element(const Array& array, Extent whole, const Inside& inside) {
    if (array.ranges.empty()) {
      throw FormulaError(whole, "a number is needed here, and an unknown has none");
    }
    if (inside.arguments.size() != array.ranges.size()) {
      throw FormulaError(whole, fmt::format("this array takes {} ind{}", array.ranges.size(),
                                            array.ranges.size() == 1 ? "ex" : "ices"));
    }
    std::size_t position = 0;
    for (std::size_t i = 0; i < array.ranges.size(); ++i) {
      const Operand written = value_of(inside.arguments[i]);
      const int index = whole_number(written);
      const IndexRange range = array.ranges[i];
      if (index < range.first || index > range.last) {
        throw FormulaError(written.extent,
                           fmt::format("in {} the index is {}, outside the array's range {}:{}",
                                       quoted(whole), index, range.first, range.last));
      }
      position = position * range.size() + (index - range.first);
    }
    return named(array.elements[position], whole);
  }

  /// A table's name, any primes, and its argument, which is time unless given.
  std::size_t take_table(const Table& table, Tokens tokens) {
    std::size_t used = 1;
    while (used < tokens.size() && tokens[used].kind == Kind::prime) {
      ++used;
    }
    const int order = static_cast<int>(used) - 1;
    Extent whole{tokens.front().extent.begin, tokens[order].extent.end};
    Operand argument{.meaning = {graph_.time()}, .varying = whole};
    if (used < tokens.size() && tokens[used].kind == Kind::open) {
      const Inside inside(&tokens[used]);
      argument = only_argument(whole, inside);
      whole.end = inside.brackets.end;
      used += inside.length;
    }
    const Id at = argument.meaning.id;
    if (const auto value = value_outside(scope_, table, at)) {
      throw FormulaError(
          whole,
          fmt::format("the argument of {} reaches {:.15g}, but the table covers only {} to {}: extend it, "
                      "set repeat = true, or limit the argument with min and max",
                      quoted(whole), *value, table.spline->domain.low, table.spline->domain.high));
    }
    // Derivatives by time keep the jumps in view, which are impulses.
    const bool by_time = order > 0 && graph_[at].is_known() && !graph_[at].has_switch &&
                         graph_.value_of(graph_.derivative(at)).value_or(0) != 0;
    if (!by_time && order > table.derivatives && !graph_.value_of(at)) {
      throw FormulaError(whole,
                         "this derivative of the table holds impulses: choose a smoother interpolation");
    }
    Operand result = combined(apply_table(graph_, table, at, by_time ? 0 : order), whole, {&argument, 1});
    for (int i = 0; by_time && i < order; ++i) {
      differentiate(result, whole);
      result.meaning.id = graph_.divide(result.meaning.id, graph_.derivative(at));
    }
    stack_.push_back(result);
    return used;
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
  void operate(const Token& token) {
    const std::span<const Operand> operands =
        std::span(stack_).last(token.kind == Kind::operation ? operands_of(token.op) : 2);
    const Id left = operands.front().meaning.id;
    const Id right = operands.size() == 2 ? operands.back().meaning.id : no_id;
    Id id = no_id;
    if (token.kind == Kind::operation || token.kind == Kind::equals) {
      id = graph_.apply(token.op, left, right);
    } else if (token.kind == Kind::greater || token.kind == Kind::at_least) {
      id = greater(graph_, left, right, token.kind == Kind::at_least);
    } else {
      id = greater(graph_, right, left, token.kind == Kind::at_most);
    }
    const Operand result = combined(
        id, {std::min(token.extent.begin, operands.front().extent.begin), token.extent.end}, operands);
    stack_.resize(stack_.size() - operands.size() + 1);
    stack_.back() = result;
  }

  /// The operand for a node that has just been made from these.
  Operand combined(Id id, Extent extent, std::span<const Operand> operands) {
    if (const auto value = graph_.value_of(id); value && !std::isfinite(*value)) {
      throw not_finite(text_, extent);
    }
    Operand result{{patched(id)}, extent};
    for (const Operand& operand : operands) {
      result.meaning.order = std::max(result.meaning.order, operand.meaning.order);
      result.meaning.names_unknown |= operand.meaning.names_unknown;
      result.varying = result.varying ? result.varying : operand.varying;
    }
    // Nodes come in the order of their making, so the new switches are among the last.
    for (; described_ < static_cast<Id>(graph_.size()); ++described_) {
      if (is_switch(graph_[described_].op) && graph_[described_].has_unknown) {
        scope_.switches.try_emplace(described_, quoted(extent));
      }
    }
    return result;
  }

  Id patched(Id id) {
    if (!scope_.ends || !can_kink(graph_[id].op)) {
      return id;
    }
    const auto [entry, added] = scope_.patched.try_emplace(id, id);
    if (added) {
      entry->second = with_kinks(graph_, id, scope_.interval(), scope_.search_budget);
    }
    return entry->second;
  }

  void check_arguments(Extent callee, const Inside& inside, std::size_t needed, bool is_sum = false) const {
    const Extent whole{callee.begin, inside.brackets.end};
    if (inside.loops.empty() == is_sum) {
      throw FormulaError(whole,
                         "a sum has the form sum(x[i] for i in 1:n), and no other function has a loop");
    }
    if (inside.arguments.size() != needed) {
      throw wrong_arguments(text_, callee, inside.brackets, needed,
                            function_named(callee.in(text_)) == nullptr);
    }
  }

  Operand only_argument(Extent callee, const Inside& inside) {
    check_arguments(callee, inside, 1);
    return value_of(inside.arguments.front());
  }

  Operand call(const Function& function, Extent name, const Inside& inside) {
    const Extent whole{name.begin, inside.brackets.end};
    check_arguments(name, inside, function.arguments(), function.form == Form::sum);
    if (function.form == Form::sum) {
      Operand total{{graph_.constant(0)}, whole};
      repeat(inside.loops, inside.arguments.front().size(), [&] {
        const Operand term = value_of(inside.arguments.front());
        total = combined(graph_.add(total.meaning.id, term.meaning.id), whole, std::array{total, term});
      });
      return total;
    }
    std::vector<Operand> arguments{value_of(inside.arguments.front())};
    if (function.form == Form::integral) {
      return integral(arguments.front(), whole);
    }
    // The other branch need not make sense, as in if(i < n, x[i + 1], 0).
    if (const auto decided = graph_.value_of(arguments[0].meaning.id);
        decided && function.form == Form::choice) {
      arguments.push_back(value_of(inside.arguments[*decided != 0 ? 1 : 2]));
      return combined(arguments.back().meaning.id, whole, arguments);
    }
    std::vector<Id> ids{arguments[0].meaning.id};
    for (const Tokens tokens : std::span(inside.arguments).subspan(1)) {
      ids.push_back(arguments.emplace_back(value_of(tokens)).meaning.id);
    }
    const Id id = apply_function(graph_, function, ids);
    if (function.op == Op::dirac) {
      if (!graph_[id].is_known()) {
        throw FormulaError(whole, "the time of an impulse cannot depend on unknowns");
      }
      piecewise_.emplace_back(id, whole);
    }
    return combined(id, whole, arguments);
  }

  Operand integral(const Operand& integrand, Extent whole) {
    if (role_ != Role::condition || graph_[integrand.meaning.id].has_end_value) {
      throw FormulaError(whole,
                         "an integral can only stand in a condition, and holds no values at given times: "
                         "list a name under constants, and add a condition that sets it");
    }
    return {{scope_.integral(integrand.meaning.id, quoted(whole)), integrand.meaning.order,
             integrand.meaning.names_unknown},
            whole};
  }

  /// An unknown, a parameter or a bracket, followed by brackets.
  Operand at_time(Operand callee, const Operand& argument, Extent brackets) {
    const Node time = graph_[argument.meaning.id];
    if (callee.named && time.op == Op::time) {
      callee.named = false;
      return callee;
    }
    const bool takes_time = role_ == Role::condition && (callee.named || callee.varying) &&
                            !graph_[callee.meaning.id].has_end_value;
    const Extent whole{callee.extent.begin, brackets.end};
    if (takes_time && time.op == Op::constant && (callee.varying || end_at(time.value) >= 0)) {
      callee.meaning.id = value_at(callee, argument, whole);
      return {callee.meaning};
    }
    if (takes_time && callee.named && callee.varying) {
      throw FormulaError(argument.extent,
                         fmt::format("the time {} must be a number", quoted(argument.extent)));
    }
    const std::string name = quoted(callee.extent);
    const std::string mend = fmt::format("write {}*{}", name, quoted(brackets));
    if (!callee.named || !callee.varying) {
      throw FormulaError(whole, "a star is missing: " + mend);
    }
    const bool is_delay = time.has_time && graph_[callee.meaning.id].has_unknown;
    throw FormulaError(
        whole,
        fmt::format(
            "only conditions can take {} at another time than {}{}; for a product, {}", name, scope_.variable,
            is_delay ? ". Delays are not supported: approximate one by a chain of first-order lags" : "",
            mend));
  }

  Id value_at(const Operand& callee, const Operand& argument, Extent whole) {
    const Id id = callee.meaning.id;
    const Extended time = graph_[argument.meaning.id].number();
    const int end = end_at(time.high);
    const auto [first, last] = scope_.interval();
    if (end < 0 && (time < first || time > last)) {
      throw FormulaError(
          argument.extent,
          fmt::format("{} is outside the interval: conditions can only use times from {} to {}",
                      quoted(argument.extent), first, last));
    }
    if (graph_[id].has_unknown) {
      return end < 0 ? scope_.value_inside(id, time, quoted(whole))
                     : graph_.apply(end == 0 ? Op::at_start : Op::at_end, id);
    }
    const Extended value = end < 0 ? ValuesAt(graph_, time)(id) : (*scope_.ends)[end](id);
    if (!std::isfinite(value.high)) {
      throw FormulaError(callee.extent, fmt::format("{} is not finite at {} = {}", quoted(callee.extent),
                                                    scope_.variable, time.high));
    }
    return graph_.constant(value);
  }

  /// 0 or 1 for the end that `t` is up to rounding, and otherwise -1.
  [[nodiscard]] int end_at(double t) const {
    const auto [start, end] = scope_.interval();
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
  std::vector<std::pair<Id, Extent>> piecewise_;
  /// The product of the lengths of the open loops.
  double passes_ = 1;
  /// The first node that has not been looked at for the text of a switch.
  Id described_ = static_cast<Id>(graph_.size());
};

template <class Work>
auto within_limits(std::string_view text, const Work& work) {
  try {
    return work();
  } catch (const LimitExceeded& error) {
    throw FormulaError({0, text.size()}, error.what());
  }
}

}  // namespace

Interpretation interpret(std::string_view text, Tokens tokens, Role role, Scope& scope) {
  Interpretation result;
  within_limits(text, [&] {
    Interpreter(text, role, scope).run(tokens, false, [&](const Interpretation& only) { result = only; });
  });
  return result;
}

void interpret_each(std::string_view text, Tokens tokens, Role role, Scope& scope,
                    const std::function<void(const Interpretation&)>& use) {
  within_limits(text, [&] { Interpreter(text, role, scope).run(tokens, true, use); });
}

std::vector<IndexRange> interpret_ranges(std::string_view text, Tokens tokens, Scope& scope) {
  return within_limits(text, [&] { return Interpreter(text, Role::number, scope).ranges_of(tokens); });
}

}  // namespace lsdae::detail
