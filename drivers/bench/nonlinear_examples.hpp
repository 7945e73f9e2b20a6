#pragma once

#include <functional>
#include <string>
#include <vector>

namespace bench {

/// A DAE F(t, x, x') = 0 as compiled code, for IDA.
struct CompiledForm {
  /// How far it is reduced by hand.
  std::string name;
  /// For each unknown, 0 if it is differentiated, and otherwise its index.
  std::vector<int> indices;
  std::function<void(double t, const double* x, const double* slopes, double* residual)> residual;
  /// dF/dx + factor dF/dx', column by column.
  std::function<void(double t, double factor, const double* x, const double* slopes, double* matrix)>
      jacobian;
};

/// A problem as a file, and the same unknowns in the forms that IDA may choose from.
struct NonlinearExample {
  std::string name;
  std::string text;
  std::vector<CompiledForm> forms;
  /// The most that lsdae's time is to be of IDA's.
  double target;
  /// If positive, the output times are spaced logarithmically from here on.
  double first_output = 0;
};

/// The pendulum, and from the Test Set for IVP Solvers (Mazzia and Magherini) the car axis, the transistor
/// amplifier and Robertson's reaction.
std::vector<NonlinearExample> nonlinear_examples();

}  // namespace bench
