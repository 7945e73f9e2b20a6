#include "studies/svd.hpp"

#include <fmt/core.h>
#include <slepcsvd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <lsdae/error.hpp>

#include "parallel/database.hpp"
#include "parallel/memory.hpp"
#include "studies/vectors.hpp"
#include "support/random.hpp"
#include "support/text.hpp"

namespace lsdae::detail {
namespace {

constexpr double default_tolerance = 1e-5;
/// A larger residual only shows that some singular value is near, which in a cluster need not be the largest.
constexpr double conclusive_residual = 1e-7;
/// The products that it takes to bring out a value that lies a thousandth above a large cluster.
constexpr int least_products = 120;
/// In a cluster, a value may be right although its residual is well above the root of the tolerance.
constexpr double residual_margin = 10;
constexpr PetscInt basis_size = 20;
constexpr PetscInt most_restarts = 2000;

/// That of the options, or the default one whatever they say.
enum class Method { chosen, standard };

/// What the callbacks of one solve share.
struct Progress {
  struct Stage {
    int products;
    double square;
  };

  const Comm& comm;
  const LinearMap& map;
  int products = 0;
  /// The square of the value at each restart.
  std::vector<Stage> stages{};
};

/// In a cluster the vectors converge far later than the value, whose error falls like a power of the number
/// of products. So its growth over the later half of them exceeds the error that is left.
double estimate_error(Progress& progress, double square, double residual) {
  if (!progress.stages.empty() && progress.stages.back().products == progress.products) {
    return 1;  // SLEPc goes on to the second value, which is not wanted.
  }
  progress.stages.push_back({progress.products, square});
  const double relative_residual = residual == 0 ? 0 : residual / std::abs(2 * square);
  double estimate = relative_residual <= conclusive_residual ? relative_residual : 1;
  const auto later =
      std::ranges::upper_bound(progress.stages, progress.products / 2, {}, &Progress::Stage::products);
  if (progress.products >= least_products && later != progress.stages.begin()) {
    estimate = std::min(estimate, std::abs(1 - std::sqrt(std::prev(later)->square / square)));
  }
  return estimate;
}

template <bool Transposed>
PetscErrorCode multiply(Mat shell, Vec in, Vec out) {
  return callback([&] {
    Progress* progress = nullptr;
    check(MatShellGetContext(shell, static_cast<void*>(&progress)));
    const LinearMap& map = progress->map;
    const WriteEntries result(out);
    (Transposed ? map.apply_transposed : map.apply)(ReadEntries(in), result);
    progress->products += Transposed ? 0 : 1;
    // SLEPc would meet them in a dense routine, and fail as if on one rank only.
    if (!std::isfinite(euclidean_norm(progress->comm, result))) {
      throw Failure(fmt::format("{} is out of the range of double precision", map.quantity));
    }
  });
}

Owned<Mat> create_shell(Progress& progress) {
  Owned<Mat> shell;
  check(MatCreateShell(progress.comm.get(), static_cast<PetscInt>(progress.map.local_rows),
                       static_cast<PetscInt>(progress.map.local_columns), PETSC_DETERMINE, PETSC_DETERMINE,
                       &progress, shell.out()));
  check(set_shell_operation(shell, MATOP_MULT, multiply<false>));
  check(set_shell_operation(shell, MATOP_MULT_TRANSPOSE, multiply<true>));
  return shell;
}

/// A spectral transformation would solve with the matrix, of which there are only products. SLEPc crashes on
/// some.
void refuse_transformations(SVD svd, const Options& options) {
  EPS eps = nullptr;
  if (has_type(svd, SVDCROSS)) {
    check(SVDCrossGetEPS(svd, &eps));
  } else if (has_type(svd, SVDCYCLIC)) {
    check(SVDCyclicGetEPS(svd, &eps));
  } else {
    return;
  }
  ST transformation = nullptr;
  check(EPSGetST(eps, &transformation));
  if (has_type(transformation, STSINVERT) || has_type(transformation, STCAYLEY)) {
    throw InvalidInput(fmt::format(
        "-{}svd_{}_st_type cannot be sinvert or cayley, since the matrices are known only by their products",
        petsc_prefix(options), has_type(svd, SVDCROSS) ? "cross" : "cyclic"));
  }
}

/// Whether the options choose a method other than ours, and not only its tolerance, its size or what it
/// prints.
bool has_own_method(const Options& options) {
  char* listed = nullptr;
  check(PetscOptionsGetAll(nullptr, &listed));
  const std::string all = lower_case(listed);
  check(PetscFree(listed));
  return std::ranges::any_of(std::array{"svd_type", "svd_cross_"}, [&](const char* name) {
    return all.find(lower_case(fmt::format("-{}{}", petsc_prefix(options), name))) != std::string::npos;
  });
}

/// The options may choose how to search, but not what for.
Owned<SVD> create_solver(const Comm& comm, Mat shell, const Options& options, Method method) {
  Owned<SVD> svd;
  check(SVDCreate(comm.get(), svd.out()));
  check_options(SVDSetOptionsPrefix(svd, petsc_prefix(options).c_str()));
  check(SVDSetOperators(svd, shell, nullptr));
  check(SVDSetType(svd, SVDCROSS));
  check(SVDSetImplicitTranspose(svd, PETSC_TRUE));
  check(SVDSetDimensions(svd, 1, basis_size, PETSC_DEFAULT));
  check(SVDSetTolerances(svd, default_tolerance, most_restarts));
  if (method == Method::chosen) {
    check_options(SVDSetFromOptions(svd));
    refuse_transformations(svd, options);
  }

  PetscInt vectors = 0;
  PetscInt projected = 0;
  check(SVDGetDimensions(svd, nullptr, &vectors, &projected));
  check(SVDSetDimensions(svd, 1, vectors, projected));
  check(SVDSetWhichSingularTriplets(svd, SVD_LARGEST));
  check(SVDSetConvergenceTest(svd, SVD_CONV_REL));
  PetscInt rows = 0;
  check(MatGetLocalSize(shell, &rows, nullptr));
  require_memory(comm, 2.0 * sizeof(double) * static_cast<double>(rows) * static_cast<double>(vectors + 2));
  return svd;
}

/// Dense solvers, which a user may choose for a small problem, cannot take a shell apart on their own.
void expand_if_needed(const Comm& comm, Mat shell, SVD svd) {
  if (!has_type(svd, SVDLAPACK) && !has_type(svd, SVDSCALAPACK) && !has_type(svd, SVDELEMENTAL)) {
    return;
  }
  PetscInt rows = 0;
  check(MatGetSize(shell, &rows, nullptr));
  // The matrix, its copies and both sets of vectors.
  require_memory(comm, 8.0 * sizeof(double) * static_cast<double>(rows) * static_cast<double>(rows));
  Owned<Mat> entries;
  check(MatComputeOperator(shell, MATAIJ, entries.out()));
  check(SVDSetOperators(svd, entries, nullptr));
}

/// On both sides, since the cyclic solver of SLEPc 3.18 crashes if it gets only one.
void start_at_random(const Comm& comm, const LinearMap& map, SVD svd) {
  const Owned<Vec> right = create_vector(comm, map.local_columns);
  const Owned<Vec> left = create_vector(comm, map.local_rows);
  fill_randomly(comm, RandomField(0), WriteEntries(right));
  fill_randomly(comm, RandomField(1), WriteEntries(left));
  Vec right_handle = right;
  Vec left_handle = left;
  check(SVDSetInitialSpaces(svd, 1, &right_handle, 1, &left_handle));
}

/// Only the cross product solver lets us judge by the value. The others must reach a conclusive residual.
double set_up(SVD svd, Progress& progress) {
  double tolerance = 0;
  PetscInt restarts = 0;
  check(SVDGetTolerances(svd, &tolerance, &restarts));
  const bool by_value = has_type(svd, SVDCROSS);
  if (!by_value && tolerance == default_tolerance) {
    check(SVDSetTolerances(svd, conclusive_residual, restarts));
  }
  check_options(SVDSetUp(svd));
  if (by_value) {
    const auto test = [](EPS, PetscScalar square, PetscScalar, PetscReal residual, PetscReal* error,
                         void* context) {
      return callback([&] { *error = estimate_error(*static_cast<Progress*>(context), square, residual); });
    };
    EPS eps = nullptr;
    check(SVDCrossGetEPS(svd, &eps));
    check(EPSSetConvergenceTestFunction(eps, test, &progress, nullptr));
  }
  return tolerance;
}

/// SVDSolve also succeeds without having converged.
void require_convergence(SVD svd, const LinearMap& map, const Options& options) {
  SVDConvergedReason reason = SVD_CONVERGED_ITERATING;
  PetscInt converged = 0;
  PetscInt iterations = 0;
  check(SVDGetConvergedReason(svd, &reason));
  check(SVDGetConverged(svd, &converged));
  check(SVDGetIterationNumber(svd, &iterations));
  if (reason != SVD_CONVERGED_TOL || converged < 1) {
    throw Failure(
        fmt::format("{0} did not converge in {1} iteration{2} of the SVD; raise -{3}svd_max_it, -{3}svd_ncv "
                    "or -{3}svd_tol",
                    map.quantity, iterations, iterations == 1 ? "" : "s", petsc_prefix(options)));
  }
}

NormEstimate search(const Comm& comm, const LinearMap& map, const Options& options, Method method,
                    std::vector<double>* right_vector) {
  Progress progress{comm, map};
  const Owned<Mat> shell = create_shell(progress);
  const Owned<SVD> svd = create_solver(comm, shell, options, method);
  expand_if_needed(comm, shell, svd);
  start_at_random(comm, map, svd);
  NormEstimate norm{.tolerance = set_up(svd, progress)};
  check(SVDSolve(svd));
  require_convergence(svd, map, options);
  Owned<Vec> vector;
  if (right_vector != nullptr) {
    *right_vector = zeros(comm, map.local_columns);
    vector = view_as_vector(comm, *right_vector);
  }
  check(SVDGetSingularTriplet(svd, 0, &norm.value, nullptr, vector));
  return norm;
}

/// |M^T M v - sigma^2 v| / (sigma^2 |v|), which is the triplet's residual for the left vector M v / sigma.
double relative_residual(const Comm& comm, const LinearMap& map, double value,
                         std::span<const double> right) {
  std::vector<double> left = zeros(comm, map.local_rows);
  std::vector<double> back = zeros(comm, map.local_columns);
  map.apply(right, left);
  std::ranges::for_each(left, [&](double& entry) { entry /= value; });
  map.apply_transposed(left, back);
  std::ranges::transform(back, right, back.begin(),
                         [&](double image, double entry) { return image / value - entry; });
  return euclidean_norm(comm, back) / euclidean_norm(comm, right);
}

/// Some of SLEPc's solvers converge to a value that is not the largest. The default one is a Krylov method
/// from a random start, which is very unlikely to, and tests its own residual.
void confirm(const Comm& comm, const LinearMap& map, const Options& options, const NormEstimate& norm,
             std::span<const double> right) {
  const double tolerance = 2 * std::max(norm.tolerance, default_tolerance);
  const std::string advice = fmt::format("leave out -{0}svd_type and -{0}svd_cross_*", petsc_prefix(options));
  const double residual = norm.value == 0 ? 0 : relative_residual(comm, map, norm.value, right);
  // The error of a value is about the square of the residual.
  if (!(residual <= residual_margin * std::sqrt(tolerance))) {
    throw Failure(
        fmt::format("the chosen SVD gave no singular triplet for {}: its relative residual is {:.1e}; {}",
                    map.quantity, residual, advice));
  }
  const double standard = search(comm, map, options, Method::standard, nullptr).value;
  if (std::abs(norm.value - standard) > tolerance * standard) {
    throw Failure(
        fmt::format("the chosen SVD missed the extreme singular value: for {} it is off by {:.1e}; {}",
                    map.quantity, std::abs(1 - norm.value / standard), advice));
  }
}

}  // namespace

NormEstimate spectral_norm(const Comm& comm, const LinearMap& map, const Options& options,
                           std::vector<double>* right_vector) {
  if (options.progress) {
    options.progress("computing " + map.quantity);
  }
  if (!has_own_method(options)) {
    return search(comm, map, options, Method::chosen, right_vector);
  }
  std::vector<double> own_vector;
  std::vector<double>& right = right_vector != nullptr ? *right_vector : own_vector;
  const NormEstimate norm = search(comm, map, options, Method::chosen, &right);
  confirm(comm, map, options, norm, right);
  return norm;
}

}  // namespace lsdae::detail
