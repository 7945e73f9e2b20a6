#include "studies/spectra.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <lsdae/error.hpp>

#include "space/constraints.hpp"
#include "space/euclidean_projector.hpp"
#include "space/representation_norms.hpp"
#include "studies/vectors.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

using In = std::span<const double>;
using Out = std::span<double>;

double largest_of_restricted(const BlockMatrix& matrix, const Options& options) {
  const Space& space = matrix.space();
  const LinearMap plain = map_of(matrix, "sigma_max of AP");
  EuclideanProjector projector(space);
  std::vector<double> projected = zeros(space.comm(), space.local_size());
  const auto apply = [&](In c, Out rows) {
    std::ranges::copy(c, projected.begin());
    projector.project(projected);
    plain.apply(projected, rows);
  };
  const auto apply_transposed = [&](In rows, Out c) {
    plain.apply_transposed(rows, c);
    projector.project(c);
  };
  const LinearMap restricted{plain.quantity, plain.local_rows, plain.local_columns, apply, apply_transposed};
  return spectral_norm(space.comm(), restricted, options).value;
}

[[noreturn]] void refuse_singular() {
  throw Failure(
      "AP is singular, or so nearly that rounding decides its smallest singular value: the problem has no "
      "unique "
      "solution, or the mesh is too fine for its index; check the problem, or take a coarser mesh or "
      "another basis");
}

KktInput solve_refined(KktSolver& solver, KktInput rhs) {
  const KktInput result = solver.try_solve(rhs);
  if (!solver.is_accurate()) {
    refuse_singular();
  }
  return result;
}

/// The transpose of the pseudoinverse of AP takes g to the s of a KKT solve, and the pseudoinverse takes f to
/// c.
LinearMap inverse_map(const BlockMatrix& matrix, const std::function<KktInput(KktInput)>& solve) {
  return {"sigma_min of AP", matrix.local_rows(), matrix.space().local_size(),
          [solve](In g, Out s) { std::ranges::copy(solve({.coefficients = g}).residual, s.begin()); },
          [solve](In f, Out c) { std::ranges::copy(solve({.residual = f}).coefficients, c.begin()); }};
}

/// About how far the rounding of A's entries moves A v.
double rounding_in_product(BlockMatrix& matrix, In v) {
  const Space& space = matrix.space();
  const std::int64_t first_column = space.mesh.first_local() * space.columns();
  double squares = 0;
  matrix.change_entries([&](std::int64_t /*row*/, std::int64_t column, const double& entry) {
    squares += std::pow(entry * v[column - first_column], 2);
  });
  return std::numeric_limits<double>::epsilon() * std::sqrt(space.comm().sum(squares));
}

/// Searches with unrefined solves, which are several times cheaper, and keeps their answer only if a refined
/// solve confirms it.
double smallest_of_restricted(BlockMatrix& matrix, KktSolver& solver, const Options& options) {
  const Comm& comm = matrix.space().comm();
  std::vector<double> v = zeros(comm, matrix.space().local_size());
  fill_randomly(comm, RandomField(0), v);
  if (!std::isfinite(euclidean_norm(comm, solver.solve_roughly({.coefficients = v}).coefficients))) {
    refuse_singular();
  }
  const LinearMap rough = inverse_map(matrix, [&](KktInput rhs) { return solver.solve_roughly(rhs); });
  const NormEstimate estimate = spectral_norm(comm, rough, options, &v);
  double norm = euclidean_norm(comm, solve_refined(solver, {.coefficients = v}).residual);
  if (!std::islessequal(norm * rounding_in_product(matrix, v), 1e-2)) {
    refuse_singular();
  }
  if (std::abs(estimate.value / norm - 1) > estimate.tolerance) {
    const LinearMap refined = inverse_map(matrix, [&](KktInput rhs) { return solve_refined(solver, rhs); });
    norm = spectral_norm(comm, refined, options).value;
  }
  return 1 / norm;
}

}  // namespace

LinearMap map_of(const BlockMatrix& matrix, std::string quantity) {
  // The kernel forms both products in one pass. The one that is not wanted takes zeros to zeros.
  const Comm& comm = matrix.space().comm();
  const auto no_rows = std::make_shared<std::vector<double>>(zeros(comm, matrix.local_rows()));
  const auto no_columns = std::make_shared<std::vector<double>>(zeros(comm, matrix.space().local_size()));
  const auto spare =
      std::make_shared<std::vector<double>>(zeros(comm, std::max(no_rows->size(), no_columns->size())));
  return {std::move(quantity), no_rows->size(), no_columns->size(),
          [&matrix, no_rows, spare](In c, Out rows) {
            matrix.multiply(c, *no_rows, 0, rows, Out(*spare).first(c.size()));
          },
          [&matrix, no_columns, spare](In s, Out c) {
            matrix.multiply(*no_columns, s, 0, Out(*spare).first(s.size()), c);
          }};
}

std::optional<SingularValues> constraint_spectrum(const Space& space, const Options& options) {
  if (space.differentiated == 0 || space.mesh.intervals() == 1) {
    return std::nullopt;
  }
  // All differentiated unknowns have the same constraints, so one will do.
  const Comm& comm = space.comm();
  std::optional<Space> single;
  comm.together([&] { single.emplace(space.mesh, 1, 1, space.basis); });
  const auto transposed = [&](In rows, Out c) {
    std::ranges::fill(c, 0.0);
    add_transposed_constraints(*single, rows, c);
  };
  const auto plain = [&](In c, Out rows) { multiply_constraints(*single, c, rows); };
  LinearMap map{"sigma_max of C", single->local_size(), local_constraints(*single), transposed, plain};
  const double largest = spectral_norm(comm, map, options).value;

  EuclideanProjector projector(*single);
  std::vector<double> multipliers = zeros(comm, map.local_columns);
  map.quantity = "sigma_min of C";
  map.apply = [&](In rows, Out c) {
    std::ranges::copy(rows, multipliers.begin());
    projector.solve(multipliers);
    transposed(multipliers, c);
  };
  map.apply_transposed = [&](In c, Out rows) {
    plain(c, rows);
    projector.solve(rows);
  };
  return spectrum_between(1 / spectral_norm(comm, map, options).value, largest);
}

SingularValues restricted_spectrum(BlockMatrix& matrix, KktSolver& solver, const Options& options) {
  const double smallest = smallest_of_restricted(matrix, solver, options);
  return spectrum_between(smallest, largest_of_restricted(matrix, options));
}

}  // namespace lsdae::detail
