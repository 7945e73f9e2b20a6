#include "fit/global_fit.hpp"

#include <lsdae/error.hpp>

#include "estimate/constants.hpp"
#include "estimate/generic_data.hpp"
#include "estimate/growth.hpp"
#include "fit/adapt.hpp"
#include "fit/choices.hpp"
#include "fit/gauss_newton.hpp"
#include "linear/view.hpp"
#include "scaling/couplings.hpp"
#include "space/nested_errors.hpp"
#include "support/rounding.hpp"
#include "system/dump.hpp"

namespace lsdae::detail {
namespace {

/// Refines for generic data until they are fitted.
Adapted resolve_modes(const PreparedProblem& prepared, HpMesh hp, Budget& budget) {
  budget.monitor("with generic data, which excite every mode:");
  PreparedProblem generic = prepared;
  generic.problem = with_generic_data(prepared, hp.mesh, Fitter(prepared).weights(hp));
  generic.options = reference_options(prepared.options);
  generic.options.precision = Precision::plain;
  hp.degree = std::max(hp.degree, fit::first_degree);
  hp.oversampling = 1;
  hp.is_extended = false;
  Fitter fitter(generic);
  return adapt(fitter, std::move(hp), Goal::resolved_modes, budget);
}

/// Accepts a solution whose mesh leaves some modes at rest. Its residual excites them no more than data of
/// that size do, and `response` is what data as large as the terms give. Under an envelope, the residual says
/// too little of the places where the solution is small.
void allow_for_modes_at_rest(Candidate& candidate, std::span<const double> response) {
  const double residual = std::max(candidate.estimate.residual, double_rounding);
  for (std::size_t u = 0; u < response.size(); ++u) {
    candidate.estimate.truncation[u] += residual * response[u];
  }
  candidate.estimate.modes_resolved = candidate.hp.growth() == 0;
}

/// The amplitudes of a mode that is as large as the solution. The scaling balances the unknowns as modes do.
std::vector<double> mode_amplitudes(const Scaling& scaling, std::vector<double> sizes) {
  std::ranges::transform(sizes, scaling.unknowns, sizes.begin(), std::divides());
  const double factor = largest_magnitude(sizes);
  std::ranges::transform(scaling.unknowns, sizes.begin(), [&](double size) { return factor * size; });
  return sizes;
}

/// Refines for the user's data. If generic data are not fitted on that mesh, refines for those, and then for
/// the user's again.
Adapted adapt_with_evidence(RoundSolver& solver, HpMesh hp, Budget& budget) {
  const PreparedProblem& prepared = solver.linear();
  Adapted first = adapt(solver, std::move(hp), Goal::tolerance, budget);
  if (first.end != Attempt::End::finished || first.best->estimate.modes_resolved) {
    return first;
  }
  const Adapted generic = resolve_modes(prepared, first.best->hp, budget);
  first.seconds += generic.seconds;
  if (!generic.best || !generic.best->estimate.modes_resolved) {
    // A mode may oscillate too fast for any mesh, and yet be harmless.
    bool is_harmless = false;
    prepared.comm.together(
        [&] { is_harmless = generic.end == Attempt::End::cap && no_mode_grows(prepared); });
    if (is_harmless) {
      allow_for_modes_at_rest(*first.best, mode_amplitudes(prepared.scaling, first.best->estimate.sizes));
    }
    first.end = first.best->estimate.modes_resolved ? first.end : generic.end;
    return first;
  }
  budget.monitor("with the given data again:");
  hp = generic.best->hp;
  hp.degree = chooses_degree(prepared.options) ? std::min(hp.degree, highest_degree(prepared))
                                               : first.best->hp.degree;
  hp.is_extended = first.best->hp.is_extended;
  solver.fits_generic_data = hp.degree >= generic.best->hp.degree;
  Adapted again = adapt(solver, std::move(hp), Goal::tolerance, budget);
  again.seconds += first.seconds;
  // At a higher index, the mesh that resolves all modes may be far noisier than the first.
  allow_for_modes_at_rest(*first.best, generic.best->estimate.sizes);
  if (!again.best || !supersedes(*again.best, *first.best, prepared.tolerance)) {
    again.best = std::move(first.best);
  }
  return again;
}

/// If truncation leaves no digit of an unknown that matters in its equations, the fit has given something up,
/// and the two degrees may agree on the other unknowns by chance.
void distrust_if_unconverged(const PreparedProblem& prepared, ErrorEstimate& estimate) {
  const Verdict verdict = judge(estimate, prepared.tolerance);
  const int worst = verdict.unknown;
  std::vector<bool> is_worst(estimate.sizes.size());
  is_worst[worst] = true;
  if (verdict.shortfall == Shortfall::truncation &&
      estimate::indistinct * estimate.truncation[worst] > estimate.sizes[worst] &&
      estimate.sizes[worst] >
          fit::significant_share * implied_sizes(prepared.couplings, estimate.sizes, is_worst)[worst]) {
    std::ranges::transform(estimate.truncation, estimate.sizes, estimate.truncation.begin(), Table::larger);
  }
}

/// The rounds keep no system, so the best one is set up again for the viewers.
void show_system(const PreparedProblem& prepared, const Candidate& best) {
  const Options& options = prepared.options;
  const Fitter fitter(prepared);
  const auto system =
      fitter.discretize(best.hp, fitter.weights(best.hp), options, best.solution.space->degree);
  dump_from_options(system->discretization, options);
  if (options.view) {
    system->solver.solve_roughly({});
    view(system->discretization, system->solver, options);
  }
}

Attempt fit_with(RoundSolver& solver, Budget& budget) {
  const PreparedProblem& prepared = solver.linear();
  Adapted adapted = adapt_with_evidence(solver, first_hp_mesh(prepared), budget);
  if (!adapted.best) {
    return {adapted.end};
  }
  Candidate& best = *adapted.best;
  if (prepared.options.view || wants_dumps(prepared.options)) {
    show_system(prepared, best);
  }
  best.solution.summary.seconds = adapted.seconds;
  distrust_if_unconverged(prepared, best.estimate);
  best.estimate.modes_resolved = best.estimate.modes_resolved && adapted.end != Attempt::End::singular;
  return {adapted.end, std::move(best.solution), std::move(best.estimate), adapted.stuck_at};
}

}  // namespace

Attempt fit_globally(const PreparedProblem& prepared, Budget& budget) {
  if (is_linear(prepared.problem)) {
    Fitter fitter(prepared);
    return fit_with(fitter, budget);
  }
  GaussNewton solver(prepared, budget);
  Attempt attempt = fit_with(solver, budget);
  if (!solver.has_converged()) {
    return {.end = attempt.end == Attempt::End::cap ? attempt.end : Attempt::End::breakdown,
            .misfit = solver.misfit()};
  }
  return attempt;
}

bool leaves_mode_free(const PreparedProblem& prepared, Budget& budget) {
  return resolve_modes(prepared, first_hp_mesh(prepared), budget).end == Attempt::End::singular;
}

ErrorEstimate estimate_error(PreparedProblem prepared, const SolutionData& solution, Budget& budget) {
  prepared.options = reference_options(prepared.options);
  prepared.options.precision = solution.summary.precision;
  prepared.tolerance.rtol = fit::reference_rtol;
  HpMesh hp = plain_hp_mesh(prepared, solution.space->mesh, solution.space->degree);
  // Weights from the coefficients alone may add to the rounding error, so a first round measures better ones.
  Fitter fitter(prepared);
  if (const std::optional<Round> round = fitter.round(hp)) {
    hp = round->reweighted;
  }
  std::optional<Candidate> reference = adapt_with_evidence(fitter, std::move(hp), budget).best;
  if (!reference) {
    throw Failure("the error cannot be estimated, since the discrete problem is singular at a higher degree");
  }
  const std::vector<double> distances = nested_distances(solution, reference->solution);
  for (std::size_t u = 0; u < distances.size(); ++u) {
    reference->estimate.truncation[u] += estimate::sampling_safety * distances[u];
  }
  return reference->estimate;
}

}  // namespace lsdae::detail
