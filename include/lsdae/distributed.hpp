#pragma once

#include <lsdae/api.h>
#include <petscmat.h>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

#include <functional>
#include <vector>

namespace lsdae {

/// An initial-value problem in a PETSc code's own distributed objects: A x' + B x = q(t), or F(t, x, x') = 0.
/// The callbacks are collective, and their vectors are duplicates of `initial_values`.
struct DistributedDae {
  double start = 0;
  double end = 1;
  /// x(start), which also gives the layout. For an unknown that is not differentiated it is only a guess.
  /// Each component of its blocks has one size for the tolerance.
  Vec initial_values = nullptr;

  /// A and B: square, assembled, and with the rows and columns of that layout. With a residual, they are the
  /// matrices that `jacobians` fills.
  Mat derivative_matrix = nullptr;
  Mat value_matrix = nullptr;
  /// Fills q, which starts as zeros. Optional.
  std::function<void(double t, Vec q)> forcing{};

  /// Fills F, which starts as zeros. It stands in place of `forcing`.
  std::function<void(double t, Vec x, Vec dx, Vec f)> residual{};
  /// Fills and assembles the derivatives of F by x and by x'. A residual needs it.
  std::function<void(double t, Vec x, Vec dx, Mat by_x, Mat by_dx)> jacobians{};

  /// The times at which the data jump or kink.
  std::vector<double> breakpoints{};
};

/// The problem for `solve`, on the communicator of the objects. It holds references to them, and reads them
/// anew in each solve. Throws InvalidInput. Collective.
LSDAE_API Problem make_problem(const DistributedDae& dae);

/// Sets x, in any layout on the solution's ranks, to the shown unknowns at time t. Collective.
LSDAE_API void evaluate(const Solution& solution, double t, Vec x);

}  // namespace lsdae
