#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "expression/scope.hpp"

/// The functions of the formula language.
namespace lsdae::detail {

struct Function {
  /// Those that are more than one operation of a graph.
  enum class Form : std::uint8_t { operation, log10, ceil, mod, choice, sum, integral };

  std::string_view name;
  Op op = Op::constant;
  Form form = Form::operation;
  /// A user's own name wins over a function that is not reserved.
  bool is_reserved = false;

  [[nodiscard]] int arguments() const;
};

std::span<const Function> functions();
/// Null if there is none.
const Function* function_named(std::string_view name);
/// Whether it is pi or a function that users cannot take as a name.
bool is_reserved(std::string_view name);

/// Any function but `sum` and `integral`.
Id apply_function(Graph& graph, const Function& function, std::span<const Id> arguments);
/// 1 if a > b, or a >= b, and otherwise 0.
Id greater(Graph& graph, Id a, Id b, bool or_equal);

/// A derivative of the table by its argument, between its knots.
Id apply_table(Graph& graph, const Table& table, Id argument, int order);
/// A value of an argument without unknowns that lies outside the table, if it takes one in the interval.
std::optional<double> value_outside(Scope& scope, const Table& table, Id argument);

}  // namespace lsdae::detail
