#pragma once

#include <span>
#include <vector>

#include "expression/graph.hpp"

namespace lsdae::detail {

/// Formulas without unknowns, compiled for a machine whose registers are reused.
struct Program {
  /// A register, or else a number.
  struct Operand {
    int place = -1;
    double number = 0;
  };
  /// Op::time and Op::constant load a register. The result's register is never that of an operand.
  struct Instruction {
    Op op = Op::constant;
    int result = 0;
    Operand left;
    Operand right;
    /// For a sine, the register that takes the cosine too, if that is needed.
    int cosine = -1;
  };

  std::vector<Instruction> instructions;
  /// The first `outputs` registers end up with the formulas' values.
  int outputs = 0;
  int registers = 0;
};

Program compile(const Graph& graph, std::span<const Id> formulas);

/// Sets values[f * times.size() + i] to formula f at time i.
void run(const Program& program, std::span<const double> times, std::span<double> values);

/// Sets coefficients[f * (order + 1) + j] to the j-th derivative of formula f at t, divided by j!. At a
/// switch they are those of one side. Where they do not exist they are not finite.
void run_taylor(const Program& program, double t, int order, std::span<double> coefficients);

}  // namespace lsdae::detail
