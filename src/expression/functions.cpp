#include "expression/functions.hpp"

#include <algorithm>

#include "expression/switches.hpp"

namespace lsdae::detail {
namespace {

using Form = Function::Form;

constexpr Function reserved(std::string_view name, Op op) { return {name, op, Form::operation, true}; }

constexpr auto all_functions = std::to_array<Function>({
    reserved("sin", Op::sin),   reserved("cos", Op::cos),
    reserved("tan", Op::tan),   reserved("asin", Op::asin),
    reserved("acos", Op::acos), reserved("atan", Op::atan),
    reserved("sinh", Op::sinh), reserved("cosh", Op::cosh),
    reserved("tanh", Op::tanh), reserved("exp", Op::exp),
    reserved("log", Op::log),   reserved("sqrt", Op::sqrt),
    reserved("abs", Op::abs),   reserved("sign", Op::sign),
    reserved("step", Op::step), reserved("erf", Op::erf),
    reserved("min", Op::min),   reserved("max", Op::max),
    {"asinh", Op::asinh},       {"acosh", Op::acosh},
    {"atanh", Op::atanh},       {"atan2", Op::atan2},
    {"erfc", Op::erfc},         {"ln", Op::log},
    {"floor", Op::floor},       {"dirac", Op::dirac},
    {"log10", {}, Form::log10}, {"ceil", {}, Form::ceil},
    {"mod", {}, Form::mod},     {"if", {}, Form::choice},
    {"sum", {}, Form::sum},     {"integral", {}, Form::integral},
});

// The search for an argument outside a table ends at pieces of this share of the interval.
constexpr double finest_piece = 1e-9;

Id modulo(Graph& graph, Id a, Id b) {
  return graph.subtract(a, graph.multiply(b, graph.apply(Op::floor, graph.divide(a, b))));
}

/// 1 where the formula is not zero.
Id truth_of(Graph& graph, Id formula) {
  const Node node = graph[formula];
  const bool is_comparison = node.op == Op::step || (node.op == Op::subtract && graph.is(node.left, 1) &&
                                                     graph[node.right].op == Op::step);
  return is_comparison ? formula : greater(graph, graph.apply(Op::abs, formula), graph.constant(0), false);
}

}  // namespace

int Function::arguments() const {
  if (form == Form::operation) {
    return operands_of(op);
  }
  return form == Form::choice ? 3 : (form == Form::mod ? 2 : 1);
}

std::span<const Function> functions() { return all_functions; }

const Function* function_named(std::string_view name) {
  const auto* found = std::ranges::find(all_functions, name, &Function::name);
  return found == all_functions.end() ? nullptr : found;
}

bool is_reserved(std::string_view name) {
  const Function* function = function_named(name);
  return name == "pi" || name == "π" || (function != nullptr && function->is_reserved);
}

Id greater(Graph& graph, Id a, Id b, bool or_equal) {
  return or_equal ? graph.apply(Op::step, graph.subtract(a, b))
                  : graph.subtract(graph.constant(1), graph.apply(Op::step, graph.subtract(b, a)));
}

Id apply_function(Graph& graph, const Function& function, std::span<const Id> arguments) {
  const Id first = arguments[0];
  switch (function.form) {
    case Form::log10:
      return graph.divide(graph.apply(Op::log, first), graph.constant(log(Extended(10))));
    case Form::ceil:
      return graph.negate(graph.apply(Op::floor, graph.negate(first)));
    case Form::mod:
      return modulo(graph, first, arguments[1]);
    case Form::choice: {
      const Id holds = truth_of(graph, first);
      return graph.add(graph.multiply(holds, arguments[1]),
                       graph.multiply(graph.subtract(graph.constant(1), holds), arguments[2]));
    }
    default:
      return graph.apply(function.op, first, arguments.size() > 1 ? arguments[1] : no_id);
  }
}

Id apply_table(Graph& graph, const Table& table, Id argument, int order) {
  if (table.repeats) {
    const Id first = graph.constant(table.spline->knots.front());
    const Id period = graph.subtract(graph.constant(table.spline->knots.back()), first);
    argument = graph.add(first, modulo(graph, graph.subtract(argument, first), period));
  }
  return graph.spline(Op::table, table.spline, argument, argument, order);
}

std::optional<double> value_outside(Scope& scope, const Table& table, Id argument) {
  if (table.repeats || !scope.graph[argument].is_known()) {
    return std::nullopt;
  }
  const Spline& spline = *table.spline;
  const Range interval = scope.ends ? scope.interval() : Range();
  Probe probe(scope.graph, argument, scope.search_budget);
  for (std::vector<Range> pieces{interval}; !pieces.empty();) {
    const Range piece = pieces.back();
    pieces.pop_back();
    if (const Range range = probe.over(piece).front();
        spline.covers(range.low) && spline.covers(range.high)) {
      continue;
    }
    const double t = split_point(piece);
    if (const double value = probe.at(t); !std::isnan(value) && !spline.covers(value)) {
      // A value at an end is the one that users recognize.
      const std::array at_ends{probe.at(interval.low), probe.at(interval.high)};
      const auto* outside =
          std::ranges::find_if(at_ends, [&](double end) { return !std::isnan(end) && !spline.covers(end); });
      return outside == at_ends.end() ? value : *outside;
    }
    check_search(0, scope.search_budget);
    if (piece.high - piece.low > finest_piece * (interval.high - interval.low) && t > piece.low &&
        t < piece.high && !std::isnan(probe.at(t))) {
      pieces.insert(pieces.end(), {{t, piece.high}, {piece.low, t}});
    }
  }
  return std::nullopt;
}

}  // namespace lsdae::detail
