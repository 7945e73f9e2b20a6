#pragma once

#include <string_view>

#include "expression/interpreter.hpp"
#include "expression/program.hpp"

namespace lsdae::test {

/// A formula in t alone, with its own graph.
struct Formula {
  explicit Formula(std::string_view text)
      : id(detail::interpret(text, detail::parse_formula(text), detail::Role::function, scope).meaning.id) {}

  [[nodiscard]] detail::Program program() const { return detail::compile(scope.graph, {&id, 1}); }
  [[nodiscard]] double at(double t) const {
    double value = 0;
    detail::run(program(), {&t, 1}, {&value, 1});
    return value;
  }
  [[nodiscard]] std::vector<double> taylor(double t, int order) const {
    std::vector<double> coefficients(order + 1);
    detail::run_taylor(program(), t, order, coefficients);
    return coefficients;
  }

  detail::Scope scope;
  detail::Id id;
};

}  // namespace lsdae::test
