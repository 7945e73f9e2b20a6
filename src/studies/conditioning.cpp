#include <cmath>
#include <lsdae/conditioning.hpp>

#include "linear/view.hpp"
#include "parallel/database.hpp"
#include "space/representation_norms.hpp"
#include "studies/spectra.hpp"
#include "studies/vectors.hpp"
#include "system/discretization.hpp"
#include "system/dump.hpp"

namespace lsdae {
namespace detail {
namespace {

/// From the bound for an unchanged kernel, to first order, for relative changes of one size in A and r.
Conditioning::DigitsLost digits_lost(const Conditioning& known, double solution_norm) {
  const auto digits = [](double amplification) { return std::log10(std::max(amplification, 1.0)); };
  const SingularValues& ap = known.restricted;
  if (known.norm_c == 0) {
    // The data say nothing, so take those for which the condition numbers hold.
    return {digits(ap.kappa), digits(ap.kappa * known.h1.kappa)};
  }
  const double change =
      ap.kappa * (known.norm_c + known.residual / ap.sigma_min) + known.norm_r / ap.sigma_min;
  return {digits(change / known.norm_c), digits(change * known.h1.sigma_max / solution_norm)};
}

Conditioning analyse(Discretization& discretization, const Options& options) {
  const Space& space = *discretization.space();
  const Comm& comm = space.comm();
  dump_from_options(discretization, options);
  KktSolver solver(discretization.matrix(), options);
  Conditioning result{
      .degree = space.degree,
      .intervals = space.mesh.intervals(),
      .restricted = restricted_spectrum(discretization.matrix(), solver, options),
      .constraints = constraint_spectrum(space, options),
      .l2 = representation_singular_values(space, Norm::l2),
      .h1 = representation_singular_values(space, Norm::h1),
      .norm_a = spectral_norm(comm, map_of(discretization.matrix(), "the norm of A"), options).value,
      .norm_r = euclidean_norm(comm, discretization.rhs())};

  // Both are approached from below, and are often nearly the same.
  result.norm_a = std::max(result.norm_a, result.restricted.sigma_max);

  const KktInput solution = solver.solve({.residual = discretization.rhs()});
  if (options.view) {
    view(discretization, solver, options);
  }
  result.norm_c = euclidean_norm(comm, solution.coefficients);
  result.residual = options.kkt_alpha * euclidean_norm(comm, solution.residual);
  result.digits_lost = digits_lost(
      result, std::sqrt(InnerProducts(space)(Norm::h1, solution.coefficients, solution.coefficients)));
  return result;
}

/// Calls `work` with the space and the resolved options.
template <class Work>
auto on_space(MPI_Comm host, const Problem& problem, const Options& options, const Work& work) {
  const Comm comm(host);
  const PetscScope scope(comm);
  const Options resolved = resolve(comm, options);
  return work(make_space(comm, problem, resolved), resolved);
}

}  // namespace
}  // namespace detail

Conditioning conditioning(MPI_Comm comm, const Problem& problem, const Options& options) {
  return detail::on_space(comm, problem, options, [&](const auto& space, const Options& resolved) {
    detail::Discretization discretization(space, problem, resolved);
    return detail::analyse(discretization, resolved);
  });
}

SingularValues restricted_singular_values(MPI_Comm comm, const Problem& problem, const Options& options) {
  return detail::on_space(comm, problem, options, [&](const auto& space, const Options& resolved) {
    detail::Discretization discretization(space, problem, resolved);
    detail::KktSolver solver(discretization.matrix(), resolved);
    return restricted_spectrum(discretization.matrix(), solver, resolved);
  });
}

std::optional<SingularValues> constraint_singular_values(MPI_Comm comm, const Problem& problem,
                                                         const Options& options) {
  return detail::on_space(comm, problem, options, [](const auto& space, const Options& resolved) {
    return constraint_spectrum(*space, resolved);
  });
}

}  // namespace lsdae
