#pragma once

#include <lsdae/api.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lsdae {

enum class Basis { legendre, modified_legendre, chebyshev, runge_kutta, runge_kutta_uniform };
/// Radau includes the right end, Lobatto and uniform both ends. Chebyshev nodes are the zeros of T_M.
enum class Nodes { gauss, radau, lobatto, chebyshev, uniform };
/// How the integral of the squared residual is discretized: L^R, L^I and L^C.
enum class Functional { interpolation, quadrature, collocation };
enum class Projection { none, euclidean, l2, h1 };
/// The instruction set of the kernels. `scalar` is the plain reference, and `lapack` the path for large
/// blocks.
enum class Kernel { automatic, avx512, avx2, baseline, scalar, lapack };
/// `global` fits the whole interval at once. `marching` goes from the end with the conditions to the other.
enum class Strategy { automatic, global, marching };
/// That of the residual. `plain` is spelt "double".
enum class Precision { automatic, plain, extended };

/// The spelling of a value in options, reports and files. Not collective.
LSDAE_API std::string_view name(Basis value);
LSDAE_API std::string_view name(Nodes value);
LSDAE_API std::string_view name(Functional value);
LSDAE_API std::string_view name(Projection value);
LSDAE_API std::string_view name(Kernel value);
LSDAE_API std::string_view name(Strategy value);
LSDAE_API std::string_view name(Precision value);

/// Each member is also the PETSc option -lsdae_<member>. All ranks must pass the same values.
struct Options {
  /// For every unknown, max|error| <= atol + rtol * max|x_i|. The defaults are 1e-8 and 0. A given mesh
  /// with neither of them is used as it is, and the accuracy is unchecked.
  std::optional<double> rtol{};
  std::optional<double> atol{};

  /// N. Without it the solver chooses, or takes 8 on a given mesh.
  std::optional<int> degree{};
  /// The mesh: a number of equal intervals, or all its points.
  std::optional<std::int64_t> intervals{};
  std::vector<double> mesh{};

  Basis basis = Basis::legendre;
  /// The caller's own N interpolation nodes in [0, 1], for the Runge-Kutta basis.
  std::vector<double> basis_points{};
  Nodes nodes = Nodes::gauss;
  /// M, at least and by default N + 1.
  std::optional<int> node_count{};
  /// The caller's own M collocation nodes in [0, 1], in place of `nodes`.
  std::vector<double> node_points{};
  Functional functional = Functional::interpolation;
  /// The factor on the condition rows.
  double condition_weight = 1;
  /// Applied to the solution.
  Projection projection = Projection::none;

  /// Whether to diagnose the problem before solving it.
  bool check = true;
  /// Whether to estimate the error on a given mesh too.
  bool estimate = false;
  /// The cap on the work towards a tolerance. By default, the intervals follow from the problem's size.
  int max_rounds = 200;
  std::optional<std::int64_t> max_intervals{};

  /// The factor on the identity block of the KKT matrix.
  double kkt_alpha = 1;
  Kernel kernel = Kernel::automatic;

  /// Print the solver's set-up, and each round of refinement.
  bool view = false;
  bool monitor = false;

  /// The rest is not in PETSc's database. With the prefix "left_", the options are -left_lsdae_...
  std::string prefix{};
  /// Whether PETSc's database overrides the members above. The KSP and the SVD always read it.
  bool read_database = true;
  /// Called with one line on what long work is doing, on each rank that sets it. It must not throw or
  /// communicate.
  std::function<void(std::string_view)> progress{};

  /// These are in the database again. By default, the solver marches where all needed conditions stand at
  /// one end, and takes extended precision where rounding stands between it and the tolerance.
  Strategy strategy = Strategy::automatic;
  Precision precision = Precision::automatic;
  /// Whether to march by sparse stage solves that are distributed by unknowns. By default, large
  /// initial-value problems do.
  std::optional<bool> stage_solves{};
};

}  // namespace lsdae
