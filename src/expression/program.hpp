#pragma once

#include <span>
#include <vector>

#include "expression/graph.hpp"

namespace lsdae::detail {

/// Formulas, compiled for a machine whose registers are reused.
struct Program {
  /// A register, or else a number.
  struct Operand {
    int place = -1;
    Extended number;
  };
  /// Op::time and Op::constant load a register. The result's register is never that of an operand.
  struct Instruction {
    Op op = Op::constant;
    int result = 0;
    Operand left;
    Operand right;
    /// For a sine, the register that takes the cosine too, if that is needed.
    int cosine = -1;
    SplineOperation spline{};
  };

  std::vector<Instruction> instructions;
  /// Those that the instructions point to.
  std::vector<std::shared_ptr<const Spline>> splines;
  /// The first `outputs` registers end up with the formulas' values.
  int outputs = 0;
  /// The next `inputs` registers are given, and only read.
  int inputs = 0;
  int registers = 0;
};

/// `inputs` are the nodes whose values the caller gives. They must cover all unknowns.
Program compile(const Graph& graph, std::span<const Id> formulas, std::span<const Id> inputs = {});

/// Sets values[f * times.size() + i] to formula f at time i. Each input has one value for each time.
/// Repeated calls allocate nothing.
void run(const Program& program, std::span<const double> times, std::span<double> values,
         std::span<const double* const> inputs = {});
void run(const Program& program, std::span<const Extended> times, std::span<Extended> values,
         std::span<const Extended* const> inputs = {});

/// Sets values[f * stride] to formula f at t, with each switch on the branch that it has at `guide`.
template <class Real>
void run_on_branch(const Program& program, Real t, Real guide, Real* values, std::size_t stride);

/// Sets coefficients[f * (order + 1) + j] to the j-th derivative of formula f at t, divided by j!. At a
/// switch they are those of one side. Where they do not exist they are not finite.
/// The series of the inputs are laid out in the same way.
void run_taylor(const Program& program, double t, int order, std::span<double> coefficients,
                std::span<const double> inputs = {});

/// The Taylor coefficients of the first formula in the variable (time - t) / unit.
std::vector<Extended> extended_taylor(const Program& program, Extended t, double unit, int order);
/// Those of a function of one operand, from as many of the operand's.
std::vector<Extended> series_of(Op op, const std::vector<Extended>& operand);

}  // namespace lsdae::detail
