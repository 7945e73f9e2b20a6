#pragma once

#include <lsdae/problem.hpp>

#include <array>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "problem/conditions.hpp"

namespace lsdae::detail {

/// What a problem file says beyond the doubles of its Problem. The user may have changed those since, so
/// each fact holds only while they still match.
struct FileFacts {
  struct Time {
    double time = 0;
    TimeRounding rounding;
  };
  struct Warning {
    /// The end of the interval that it is about.
    double time = 0;
    std::string text;
  };

  /// The ends and the breakpoints, ascending.
  std::vector<Time> times;
  /// The linear conditions by their text, with the terms in the order of `sparse_conditions`.
  std::unordered_map<std::string, SparseCondition> conditions;
  std::vector<Warning> warnings;
  std::string variable = "t";
  /// The unknowns that are the elements of each array.
  std::vector<std::vector<int>> arrays;
  /// The parameters that are numbers.
  std::unordered_map<std::string, double> parameters{};
  /// The unknowns that carry integrals and inner values to the end. The reader gives each a condition.
  std::vector<int> accumulators;
  /// How messages name each equation.
  std::vector<std::string> equations;
  /// The equations to which those names, the breakpoints and the warnings belong.
  std::array<MatrixFunction, 3> matrices;
  ResidualFunction residual;

  void take_equations_of(const Problem& problem);
  [[nodiscard]] bool has_equations_of(const Problem& problem) const;
};

/// The name of the independent variable.
std::string variable_of(const Problem& problem);
/// Each of these unknowns has a condition that the user has not written, and does not count.
std::span<const int> accumulators_of(const Problem& problem);

/// What the reader of the problem's file has to warn of.
std::vector<std::string> file_warnings(const Problem& problem);

}  // namespace lsdae::detail
