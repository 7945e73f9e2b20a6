#include "fit/gauss_newton.hpp"

#include <fmt/core.h>

#include <array>
#include <lsdae/error.hpp>

#include "estimate/constants.hpp"
#include "fit/choices.hpp"
#include "fit/refine.hpp"
#include "scaling/couplings.hpp"
#include "space/nested_errors.hpp"
#include "space/solution_curve.hpp"
#include "system/extended_residual.hpp"

namespace lsdae::detail {
namespace {

/// The largest weighted residual, and its row. One that is not finite counts most.
Misfit worst_row(const Discretization& discretization, std::span<const double> rows) {
  const Space& space = *discretization.space();
  const Mesh& mesh = space.mesh;
  const std::size_t block = discretization.matrix().pattern().rows();
  const std::size_t block_rows = discretization.matrix().local_block_rows();
  const Collocation& collocation = discretization.collocation();
  Misfit worst;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Misfit misfit{space.unknowns + static_cast<int>(i - block_rows), mesh.end(),
                  fit::newton_condition_weight * std::sqrt(mesh.end() - mesh.start())};
    if (i < block_rows) {
      const auto j = static_cast<std::int64_t>(i / block);
      const std::size_t node = i % block / space.unknowns;
      misfit = {static_cast<int>(i % space.unknowns), mesh.time(j, collocation.nodes[node]),
                std::sqrt(mesh.step(j)) * collocation.scales[node]};
    }
    misfit.size = std::isnan(rows[i]) ? HUGE_VAL
                                      : std::abs(rows[i]) / (misfit.size * discretization.weights().row_size);
    worst = misfit.size > worst.size ? misfit : worst;
  }
  const double largest = mesh.comm().max(worst.size);
  std::array place{-HUGE_VAL, -HUGE_VAL};
  if (worst.size == largest) {
    place = {static_cast<double>(worst.row), worst.time};
  }
  mesh.comm().max(place);
  return {static_cast<int>(place[0]), place[1], largest};
}

/// The root mean square of a change over the intervals and the unknowns, each relative to its size.
double relative_size(const Sampler& sampler, const Space& space, std::span<const double> change,
                     std::span<const double> sizes) {
  double sum = 0;
  space.comm().together([&] {
    const Table table = sampler.sizes(change);
    for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
      for (int u = 0; u < space.unknowns; ++u) {
        sum += std::pow(table(j, u) / sizes[u], 2);
      }
    }
  });
  return std::sqrt(space.comm().sum(sum) / static_cast<double>(space.mesh.intervals() * space.unknowns));
}

}  // namespace

GaussNewton::GaussNewton(const PreparedProblem& nonlinear, const Budget& budget)
    : nonlinear_(nonlinear), budget_(budget), linear_(nonlinear) {
  move_to(nonlinear.guess);
}

void GaussNewton::move_to(std::shared_ptr<const Curve> curve) {
  curve_ = std::move(curve);
  linear_.comm.together([&] { linear_.problem = linearized(nonlinear_.problem, curve_); });
}

GaussNewton::Step GaussNewton::step(const HpMesh& hp, double damping) {
  const Comm& comm = linear_.comm;
  const Fitter fitter(linear_);
  RowWeights weights = fitter.weights(hp);
  for (double& weight : weights.conditions) {
    weight *= fit::newton_condition_weight;
  }
  const auto system =
      fitter.discretize(hp, weights, reference_options(linear_.options), iterate_.space->degree);
  const Space& space = *iterate_.space;
  const Sampler sampler(space, space.degree);
  ExtendedResidual residual(system->discretization, nonlinear_.problem);
  std::vector<Extended> trial;
  std::vector<double> change;
  const auto correction_at = [&](double share) {
    for (std::size_t i = 0; i < trial.size(); ++i) {
      trial[i] = iterate_.coefficients[i] + share * change[i];
    }
    const auto [rows, jumps] = residual.at(trial);
    misfit_ = share == 0 ? worst_row(system->discretization, rows) : misfit_;
    return system->solver.solve_roughly({.residual = rows, .multipliers = jumps}).coefficients;
  };
  comm.together([&] {
    trial.resize(space.local_size());
    change.resize(space.local_size());
  });
  std::ranges::copy(correction_at(0), change.begin());
  std::vector<double> sizes = sampler.largest(iterate_.coefficients);
  std::ranges::transform(sizes, hp.scaling.unknowns, sizes.begin(), Table::larger);
  const double size = relative_size(sampler, space, change, sizes);
  // A step out of a function's domain gives a NaN, which fails the test too.
  while (damping >= fit::least_damping && size > fit::newton_target &&
         !(relative_size(sampler, space, correction_at(damping), sizes) <=
           (1 - fit::sufficient_decrease * damping) * size)) {
    damping = size > fit::newton_noise ? damping / 2 : 0;
  }
  seconds_ +=
      {system->discretization.seconds(), system->solver.factor_seconds(), system->solver.solve_seconds(), 0};
  if (damping < fit::least_damping || !std::isfinite(size)) {
    return {size, 0};
  }
  for (std::size_t i = 0; i < change.size(); ++i) {
    iterate_.coefficients[i] += damping * change[i];
  }
  move_to(std::make_shared<SolutionCurve>(iterate_));
  return {size, damping};
}

bool GaussNewton::iterate(const HpMesh& hp) {
  linear_.comm.together([&] {
    const Problem& problem = linear_.problem;
    iterate_.space =
        std::make_shared<const Space>(hp.mesh, problem.unknowns, problem.differentiated,
                                      ReferenceBasis(Basis::legendre, hp.degree + fit::degree_step));
    iterate_.coefficients = interpolate(*iterate_.space, *curve_);
  });
  distance_ = 0;
  Step last{0, 1};
  for (int count = 1; count <= fit::most_newton_steps; ++count) {
    last = step(hp, std::min(1.0, 4 * last.damping));
    distance_ += last.damping * last.size;
    budget_.monitor(
        fmt::format("  Gauss-Newton step {:2}: size {:.1e}, share {:.2g}", count, last.size, last.damping));
    if (last.size <= fit::newton_target || last.damping == 0) {
      break;
    }
  }
  return last.size <= fit::newton_noise;
}

std::optional<Round> GaussNewton::round(const HpMesh& hp) {
  seconds_ = {};
  bool converges = false;
  std::optional<Round> result;
  try {
    converges = iterate(hp);
    linear_.comm.together([&] { linear_.couplings = couplings_of(linear_.problem, linear_.length()); });
    // The evidence of generic data holds only for the modes of the linearization that it was found with.
    Fitter fitter(linear_);
    fitter.fits_generic_data = fits_generic_data && distance_ <= fit::newton_noise;
    result = fitter.round(hp);
    fits_generic_data = fitter.fits_generic_data;
  } catch (const InvalidInput&) {
    // Between its nodes, an iterate may leave the domain of a function, so that the linearization is not
    // finite.
    if (curve_ == nonlinear_.guess || has_converged_) {
      throw;
    }
  }
  has_converged_ = has_converged_ || (converges && result);
  unconverged_rounds_ = converges ? 0 : unconverged_rounds_ + 1;
  if (!result || (!converges && (relative_error(result->estimate) < fit::resolved_linearization ||
                                 unconverged_rounds_ > fit::most_unconverged_rounds))) {
    return std::nullopt;
  }
  // The fit is one more step, which bounds what further ones would change.
  const std::vector<double> distances = nested_distances(iterate_, result->solution);
  ErrorEstimate& estimate = result->estimate;
  for (std::size_t u = 0; u < distances.size(); ++u) {
    estimate.truncation[u] += estimate::sampling_safety * distances[u];
  }
  estimate.modes_resolved = estimate.modes_resolved && converges;
  if (converges && relative_error(estimate) < fit::newton_noise) {
    move_to(std::make_shared<SolutionCurve>(result->solution));
  }
  result->solution.summary.seconds += seconds_;
  return result;
}

}  // namespace lsdae::detail
