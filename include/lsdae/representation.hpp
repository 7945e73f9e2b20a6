#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/matrix_function.hpp>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace lsdae {

/// The ends of the spectrum of a matrix, without the zeros that its shape forces, and their ratio.
struct SingularValues {
  double sigma_min = 0;
  double sigma_max = 0;
  double kappa = 0;
};

/// The map R from coefficients to piecewise polynomials, continuous or not, for one mesh and one basis.
/// Copies share their data.
class LSDAE_API Representation {
 public:
  /// For the unknowns, the interval and the breakpoints of the problem, and the mesh, degree and basis of the
  /// options. The options must give a mesh. Collective.
  Representation(MPI_Comm comm, const Problem& problem, const Options& options);
  /// The map that gave this function. Not collective.
  explicit Representation(const Solution& function);

  /// The number of this rank's coefficients. Not collective.
  [[nodiscard]] std::size_t local_size() const;
  /// R c. Each rank passes its own coefficients, in the order of Solution::local_coefficients. Collective.
  [[nodiscard]] Solution operator()(std::span<const double> local_coefficients) const;
  /// The piecewise polynomial that agrees with `function`, a vector of all m unknowns, at the Gauss nodes of
  /// each interval. For a function in the range of R, its coefficients are those of the inverse. Collective.
  [[nodiscard]] Solution interpolate(const MatrixFunction& function) const;

  /// Those of U for the L2 norm and of U-hat for the H1 norm: R has the norm sigma_max, and its inverse
  /// 1 / sigma_min. Collective.
  [[nodiscard]] SingularValues singular_values(Norm kind) const;
  /// A bound on the jumps of a function whose coefficients are within the Euclidean distance `change` of
  /// those of a continuous one. Collective.
  [[nodiscard]] double jump_bound(double change) const;

 private:
  /// Its space and its names, without coefficients.
  std::shared_ptr<const detail::SolutionData> pattern_;
};

/// Over all unknowns, with derivatives taken interval by interval. Throws InvalidInput unless the two share
/// their ranks, unknowns, mesh and degree. Their bases may differ. Collective.
LSDAE_API double inner_product(const Solution& x, const Solution& y, Norm kind);
/// The norm of x - y, for functions as above. Collective.
LSDAE_API double distance(const Solution& x, const Solution& y, Norm kind);

/// The limit from the left less that from the right, for each differentiated unknown, at the left end of each
/// of this rank's intervals but the very first: this rank's rows of C c. Collective.
LSDAE_API std::vector<double> local_jumps(const Solution& function);

}  // namespace lsdae
