#include <fmt/core.h>

#include <cmath>
#include <lsdae/conditioning.hpp>
#include <lsdae/error.hpp>

#include "linear/kkt_solver.hpp"
#include "linear/qr_pc.hpp"
#include "parallel/database.hpp"
#include "studies/random_changes.hpp"
#include "studies/vectors.hpp"

namespace lsdae {
namespace detail {
namespace {

struct Observed {
  std::optional<double> same_kernel;
  std::optional<double> changed_kernel;
};

std::optional<KktInput> solve_if_possible(KktSolver& solver, KktInput rhs) {
  try {
    return solver.solve(rhs);
  } catch (const Failure&) {
    return std::nullopt;
  }
}

/// The change in c when C gains dC. It is solved for by itself, from (0, -dC^T lambda, -dC c), so that its
/// convergence is judged against its own size and not against that of c.
std::optional<KktInput> solve_for_change(const Comm& comm, KktSolver& solver, KktInput before, Mat change) {
  std::vector<double> g = zeros(comm, before.coefficients.size());
  std::vector<double> e = zeros(comm, before.multipliers.size());
  check(MatMultTranspose(change, view_as_vector(comm, before.multipliers), view_as_vector(comm, g)));
  check(MatMult(change, view_as_vector(comm, before.coefficients), view_as_vector(comm, e)));
  std::ranges::transform(g, g.begin(), std::negate());
  std::ranges::transform(e, e.begin(), std::negate());

  solver.kkt().perturb_constraints(change);
  PC pc = nullptr;
  check(KSPGetPC(solver.ksp(), &pc));
  check(PCSetType(pc, qr_pc_type));
  check(KSPSetTolerances(solver.ksp(), 1e-8, 1e-300, 1e30, 150));
  // Plain refinement is cheaper, and GMRES copes with a larger change.
  for (const KSPType type : {KSPRICHARDSON, KSPGMRES}) {
    check(KSPSetType(solver.ksp(), type));
    if (const auto result = solve_if_possible(solver, {.coefficients = g, .multipliers = e})) {
      return result;
    }
  }
  return std::nullopt;
}

/// `difference` comes as the unperturbed c. Without a change in C, both cases are the same problem.
Observed observe(const BlockMatrix& matrix, std::span<const double> rhs, Mat change, const Options& options,
                 std::vector<double> difference) {
  const Comm& comm = matrix.space().comm();
  KktSolver solver(matrix, options);
  const std::optional<KktInput> solution = solve_if_possible(solver, {.residual = rhs});
  if (!solution) {
    return {};
  }
  const auto distance_after = [&](std::span<const double> coefficients) {
    std::ranges::transform(difference, coefficients, difference.begin(), std::minus());
    return euclidean_norm(comm, difference);
  };
  Observed observed{.same_kernel = distance_after(solution->coefficients)};
  if (change == nullptr) {
    observed.changed_kernel = observed.same_kernel;
  } else if (const auto further = solve_for_change(comm, solver, *solution, change)) {
    observed.changed_kernel = distance_after(further->coefficients);
  }
  return observed;
}

struct Reference {
  std::vector<double> coefficients;
  Changed<std::vector<double>> rhs;
};

/// The unperturbed solution, and the perturbed r.
Reference solve_reference(const Discretization& discretization, const Options& options,
                          const Conditioning& known, RandomField random, double relative_size) {
  const Space& space = *discretization.space();
  const double norm_r = euclidean_norm(space.comm(), discretization.rhs());
  if (known.degree != space.degree || known.intervals != space.mesh.intervals() ||
      known.constraints.has_value() != (space.differentiated > 0 && known.intervals > 1) ||
      std::abs(known.norm_r - norm_r) > 1e-8 * norm_r) {
    throw InvalidInput(
        "the conditioning belongs to another problem or discretization; compute it for this one");
  }
  Reference reference{zeros(space.comm(), space.local_size()),
                      change_rhs(discretization, random, relative_size * norm_r)};
  KktSolver solver(discretization.matrix(), options);
  std::ranges::copy(solver.solve({.residual = discretization.rhs()}).coefficients,
                    reference.coefficients.begin());
  return reference;
}

PerturbationBounds run_experiment(const Comm& comm, const Problem& problem, const Options& options,
                                  const Conditioning& known, double relative_size, RandomField random) {
  const auto space = make_space(comm, problem, options);
  Reference reference =
      solve_reference({space, problem, options}, options, known, random.part(0), relative_size);
  const Changed<Discretization> a =
      change_matrix(space, problem, options, random.part(1), relative_size * known.norm_a, known.norm_a);
  Changed<Owned<Mat>> c;
  if (known.constraints) {
    c = constraint_change(*space, options, random.part(2), relative_size * known.constraints->sigma_max);
  }
  PerturbationBounds bounds = perturbation_bounds(known, {a.delta, c.delta, reference.rhs.delta});
  const Observed observed =
      observe(a.value.matrix(), reference.rhs.value, c.value, options, std::move(reference.coefficients));
  bounds.same_kernel.observed = observed.same_kernel;
  bounds.changed_kernel.observed = observed.changed_kernel;
  return bounds;
}

}  // namespace
}  // namespace detail

PerturbationBounds perturb(MPI_Comm comm, const Problem& problem, const Options& options,
                           const Conditioning& unperturbed, double relative_size, std::uint64_t seed) {
  if (!std::isfinite(relative_size) || relative_size < 0) {
    throw InvalidInput(fmt::format(
        "the relative size of the perturbation is {}, but must be finite and not negative", relative_size));
  }
  const detail::Comm ranks(comm);
  const detail::PetscScope scope(ranks);
  return detail::run_experiment(ranks, problem, detail::resolve(ranks, options), unperturbed, relative_size,
                                detail::RandomField(seed));
}

}  // namespace lsdae
