#include "fit/round.hpp"

#include "estimate/constants.hpp"
#include "estimate/generic_data.hpp"
#include "estimate/growth.hpp"
#include "fit/choices.hpp"
#include "scaling/couplings.hpp"
#include "support/limits.hpp"

namespace lsdae::detail {
namespace {

bool is_finite(const SolutionData& solution) {
  return std::isfinite(solution.space->comm().max(largest_magnitude(solution.coefficients)));
}

/// The sizes of a solution's unknowns and terms, under another envelope. An unknown that is within its error
/// of zero gets its implied size, and what has no size at all keeps the old one.
Scaling measured_scaling(const PreparedProblem& prepared, const HpMesh& hp, const Envelope& envelope,
                         const RowWeights& weights, const Assessment& found) {
  std::vector<double> sizes =
      found.sizes.largest(prepared.comm, [&](std::int64_t j) { return 1 / envelope.size(j); });
  std::vector<double> terms = found.terms.largest(
      prepared.comm, [&](std::int64_t j) { return hp.envelope.size(j) / envelope.size(j); });
  std::ranges::transform(terms, weights.equations, terms.begin(), std::divides());
  const std::vector<double> implied = implied_sizes(prepared.couplings, sizes, found.indistinct);
  Scaling scaling = hp.scaling;
  for (std::size_t u = 0; u < sizes.size(); ++u) {
    const double least = implied[u] > 0 ? implied[u] : hp.scaling.unknowns[u];
    sizes[u] = found.indistinct[u] ? std::max(sizes[u], least) : sizes[u];
  }
  for (const auto& [equation, unknown, coupling] : prepared.couplings) {
    terms[equation] = std::max(terms[equation], found.indistinct[unknown] ? coupling * sizes[unknown] : 0);
  }
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    scaling.unknowns[i] = std::isnormal(sizes[i]) ? sizes[i] : scaling.unknowns[i];
    scaling.equations[i] = std::isnormal(terms[i]) ? 1 / terms[i] : scaling.equations[i];
  }
  return scaling;
}

/// The highest terms of the roughest unknown show an interval's truncation error, unless the fit stagnates.
std::vector<IntervalError> interval_errors(const SolutionData& solution, const Assessment& found,
                                           const HpMesh& hp) {
  const Space& space = *solution.space;
  std::vector<IntervalError> errors;
  for (std::int64_t j = 0; j < space.mesh.local_intervals(); ++j) {
    IntervalError& error = errors.emplace_back(found.intervals[j]);
    for (int u = 0; u < space.unknowns; ++u) {
      const double scale = hp.scaling.unknowns[u];
      const double size = std::min(scale * hp.envelope.size(j), std::max(scale, found.estimate.sizes[u]));
      const double indicator =
          std::max(1.0, error.stagnation) * tail(space, solution.coefficients, j, u) / size;
      if (indicator > error.indicator) {
        error.indicator = indicator;
        error.side = rough_side(space, solution.coefficients, j, u);
      }
    }
  }
  return errors;
}

/// Adds the distance between two solutions on one mesh.
void add_distance(const SolutionData& reference, const SolutionData& other, std::vector<double>& errors) {
  const Space& space = *reference.space;
  Table distances;
  space.comm().together([&] {
    distances =
        Sampler(space, space.degree)
            .distances(reference.coefficients, Sampler(*other.space, space.degree), other.coefficients);
  });
  const std::vector<double> largest =
      distances.largest(space.comm(), [](std::int64_t) { return estimate::sampling_safety; });
  std::ranges::transform(errors, largest, errors.begin(), std::plus());
}

}  // namespace

Fitter::Fitter(const PreparedProblem& prepared) : prepared_(prepared) {
  prepared.comm.together([&] { sizes_.emplace(prepared.problem); });
}

RowWeights Fitter::weights(const HpMesh& hp) const {
  return balanced_weights(prepared_.problem, *sizes_, hp.mesh, hp.scaling, hp.envelope.levels,
                          prepared_.options.condition_weight);
}

std::unique_ptr<SystemData> Fitter::discretize(const HpMesh& hp, const RowWeights& weights,
                                               const Options& options, int degree) const {
  const Problem& problem = prepared_.problem;
  std::shared_ptr<const Space> space;
  RowWeights copy;
  prepared_.comm.together([&] {
    space = std::make_shared<const Space>(hp.mesh, problem.unknowns, problem.differentiated,
                                          ReferenceBasis(options.basis, degree, options.basis_points));
    copy = weights;
  });
  return std::make_unique<SystemData>(Discretization(space, problem, options, std::move(copy)), problem,
                                      options, hp.scaling);
}

bool Fitter::may_grow() {
  if (!may_grow_) {
    prepared_.comm.together([&] { may_grow_ = !no_mode_grows(prepared_); });
  }
  return *may_grow_;
}

Fitted Fitter::fit(const HpMesh& hp, SystemData& system) const {
  Fitted fitted = fit_in_double(system);
  if (hp.is_extended && is_finite(fitted.solution)) {
    correct_in_extended(system, prepared_.problem, fitted);
  }
  return fitted;
}

std::optional<Round> Fitter::round(const HpMesh& hp) {
  const Options& options = prepared_.options;
  const RowWeights row_weights = weights(hp);
  const bool has_modes = prepared_.has_free_parameters && prepared_.problem.differentiated > 0;
  // One system at a time, since the factors take most of the memory.
  std::unique_ptr<SystemData> system;
  Summary::Seconds seconds;
  const auto fit_with = [&](const Options& method, int degree) {
    system.reset();
    system = discretize(hp, row_weights, method, degree);
    Fitted fitted = fit(hp, *system);
    seconds += fitted.solution.summary.seconds;
    return fitted;
  };
  const auto fit_reference = [&](int degree) {
    Options reference = reference_options(options);
    reference.node_count = std::min(hp.oversampling * (degree + 1), limits::node_count);
    return fit_with(reference, degree);
  };
  std::optional<Fitted> own;
  if (needs_own_solution(options)) {
    own = fit_with(options, hp.degree + (chooses_degree(options) ? fit::degree_step : 0));
  }
  const Fitted lower = fit_reference(hp.degree);
  const double lower_energy = has_modes ? inverse_step(prepared_, hp, *system).energy : 0;
  Fitted higher = fit_reference(hp.degree + fit::degree_step);
  if (!is_finite(lower.solution) || !is_finite(higher.solution)) {
    return std::nullopt;
  }

  Assessment found = assess(prepared_, hp.scaling, *system, lower, higher);
  std::optional<WeakMode> weak;
  if (has_modes) {
    weak =
        find_weak_mode(prepared_, hp, *sizes_, *system, lower_energy, inverse_step(prepared_, hp, *system));
  }
  // A mode that only decays, or that the fit has cut off, is no reason for other weights.
  if (weak && weak->envelope && !may_grow()) {
    weak->envelope.reset();
    weak->steep.assign(weak->steep.size(), false);
  }
  // A condition on a derivative of high order also holds its mode weakly, and yet well enough.
  if (weak && !weak->envelope && !weak->is_free && found.stagnation <= estimate::stagnating) {
    weak.reset();
  }
  if (!weak && !fits_generic_data) {
    fits_generic_data = !has_modes || leaves_no_generic_residual(prepared_, hp.scaling, *sizes_, *system);
  }
  found.estimate.modes_resolved = !weak && fits_generic_data;
  if (own) {
    add_distance(higher.solution, own->solution, found.estimate.truncation);
  }
  if (!std::isfinite(largest_magnitude(found.estimate.truncation) +
                     largest_magnitude(found.estimate.rounding))) {
    return std::nullopt;
  }

  HpMesh reweighted = hp;
  reweighted.envelope = weak && weak->envelope ? *weak->envelope : hp.envelope;
  reweighted.scaling = measured_scaling(prepared_, hp, reweighted.envelope, row_weights, found);
  std::vector<IntervalError> intervals;
  prepared_.comm.together([&] { intervals = interval_errors(higher.solution, found, reweighted); });
  SolutionData& solution = own ? own->solution : higher.solution;
  solution.summary.seconds = seconds;
  return Round{std::move(solution),  std::move(found.estimate), found.stagnation,
               std::move(intervals), std::move(weak),           std::move(reweighted)};
}

void operator+=(Summary::Seconds& sum, const Summary::Seconds& more) {
  sum.assemble += more.assemble;
  sum.factor += more.factor;
  sum.solve += more.solve;
  sum.total += more.total;
}

}  // namespace lsdae::detail
