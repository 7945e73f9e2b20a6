#pragma once

#include <lsdae/api.h>
#include <lsdae/matrix_function.hpp>
#include <lsdae/nonlinear.hpp>

#include <memory>
#include <string>
#include <vector>

namespace lsdae {

namespace detail {
struct FileFacts;
class HostDae;
}  // namespace detail

/// One row of G_a x(a) + G_b x(b) = d.
struct Condition {
  /// The factors on x(a) and on x(b): one for each unknown, or none where all are zero.
  std::vector<double> at_start{};
  std::vector<double> at_end{};
  double value = 0;
  /// How messages quote it. Optional.
  std::string text{};
};

/// The DAE A(t) (Dx)' + B(t) x = q(t), or F(t, x, (Dx)') = 0, on [start, end], where Dx is the first
/// `differentiated` of the unknowns. All ranks must hold the same problem.
struct Problem {
  /// A title for summaries and plots. Optional.
  std::string name{};
  double start = 0;
  double end = 1;
  /// m: the number of unknowns, and of equations.
  int unknowns = 0;
  /// k, from 0 to m.
  int differentiated = 0;

  /// A(t), m by k.
  MatrixFunction derivative_matrix{};
  /// B(t), m by m.
  MatrixFunction value_matrix{};
  /// q(t), of length m.
  MatrixFunction forcing{};
  std::vector<Condition> conditions{};
  /// Times that must be mesh points, because the data jump or kink there.
  std::vector<double> breakpoints{};

  /// One name for each unknown. Without them, the names are x1, x2, ...
  std::vector<std::string> names{};
  /// The unknowns that results show, in the order shown. Without them, all are shown.
  std::vector<int> shown{};

  /// The true solution, of length m. Optional, and used only to report errors.
  MatrixFunction exact{};
  /// The derivative of its first k components. Optional: the H1 error needs it.
  MatrixFunction exact_derivative{};
  /// The unknowns about which `exact` says nothing.
  std::vector<int> without_exact{};

  /// F, for nonlinear equations. It stands in place of A, B and q.
  ResidualFunction residual{};
  /// They count after `conditions`.
  std::vector<NonlinearCondition> nonlinear_conditions{};
  /// Where the iteration for a nonlinear problem starts, of length m. Optional.
  MatrixFunction guess{};
  /// The unknowns about which `guess` says nothing.
  std::vector<int> without_guess{};

  /// Set by the reader: the digits of a file's numbers beyond the doubles above. They are used only where
  /// those doubles have not been changed.
  std::shared_ptr<const detail::FileFacts> file_facts{};

  /// In place of `conditions`: the k differentiated unknowns at the start. They count as far as the equations
  /// differentiate them, A(a) (Dx(a) - initial_values) = 0. Unlike conditions, they take no memory of m^2.
  std::vector<double> initial_values{};
  /// Set by `make_problem`: equations and initial values in the host's own PETSc objects.
  std::shared_ptr<const detail::HostDae> host_dae{};
};

}  // namespace lsdae
