#include "fit/refine.hpp"

#include <array>
#include <utility>

#include "estimate/constants.hpp"
#include "fit/choices.hpp"
#include "problem/equations.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// How far two scalings are apart, but for a common factor.
double spread(const Scaling& old, const Scaling& fresh) {
  std::vector<double> ratios;
  std::ranges::transform(fresh.equations, old.equations, std::back_inserter(ratios), std::divides());
  return std::ranges::max(ratios) / std::ranges::min(ratios);
}

/// Whether rounding alone keeps some unknown from its tolerance, and refining is not what it still needs.
bool is_limited_by_rounding(const ErrorEstimate& estimate, const Tolerance& tolerance,
                            double truncation_share) {
  const Verdict verdict = judge_but_for_modes(estimate, tolerance);
  const int u = verdict.unknown;
  return verdict.shortfall == Shortfall::rounding &&
         estimate.truncation[u] <= truncation_share * estimate.rounding[u] &&
         (1 + truncation_share) * estimate.rounding[u] > tolerance.allowed(u, estimate.sizes[u]);
}

}  // namespace

Verdict judge_but_for_modes(ErrorEstimate estimate, const Tolerance& tolerance) {
  estimate.modes_resolved = true;
  return judge(estimate, tolerance);
}

double relative_error(const ErrorEstimate& estimate) {
  double largest = 0;
  for (std::size_t u = 0; u < estimate.sizes.size(); ++u) {
    largest = std::max(largest, quotient(estimate.truncation[u] + estimate.rounding[u], estimate.sizes[u]));
  }
  return largest;
}

Refiner::Refiner(const PreparedProblem& prepared) : prepared_(prepared) {
  prepared.comm.together([&] {
    corners_ = breakpoints_of(prepared.problem);
    corners_.insert(corners_.begin(), prepared.problem.start);
    corners_.push_back(prepared.problem.end);
    may_extend_ = prepared.options.precision == Precision::automatic &&
                  equations_of(prepared.problem)->has_extended_data();
  });
}

Refiner::Plan Refiner::follow_weak_mode(const HpMesh& hp, const WeakMode& weak) const {
  Plan plan{std::vector<Cuts>(weak.steep.size()), hp.degree};
  const double worst = prepared_.comm.max(largest_magnitude(weak.roughness));
  const bool is_rough = !weak.is_free && worst >= fit::resolved_mode;
  if (is_rough && chooses_degree(prepared_.options) && worst < fit::smooth_mode) {
    plan.degree = std::max(hp.degree, std::min(fit::mode_degree, highest_degree(prepared_)));
  }
  for (std::size_t j = 0; j < plan.cuts.size(); ++j) {
    const bool is_marked =
        is_rough && plan.degree == hp.degree && weak.roughness[j] >= fit::marked_share * worst;
    plan.cuts[j].count = weak.steep[j] || is_marked ? 1 : 0;
  }
  return plan;
}

int Refiner::raised_degree(int degree, double decay, double above_noise) const {
  const fit::ByIndex& rules = rules_for(prepared_);
  const double steps = fit::degree_step * std::log(std::min(rules.most_gain, above_noise)) /
                       -std::log(std::max(decay, fit::fastest_decay));
  return std::min(degree + std::clamp(static_cast<int>(std::ceil(steps)), fit::degree_step, rules.most_raise),
                  highest_degree(prepared_));
}

Cuts Refiner::cuts_for(const Mesh& mesh, std::int64_t j, const IntervalError& error) const {
  const double end = mesh.points()[error.side == Side::left ? j : j + 1];
  const fit::ByIndex& rules = rules_for(prepared_);
  if (error.decay <= fit::unresolved_decay) {
    return {1};
  }
  const bool is_layer = error.side != Side::both && std::ranges::binary_search(corners_, end);
  return is_layer ? Cuts{rules.layer_cuts, error.side} : Cuts{rules.even_cuts};
}

void Refiner::grade_neighbours(const Mesh& mesh, const Round& round, std::vector<Cuts>& cuts) const {
  // The length of each unresolved interval that is to be cut, between those of the neighbouring ranks.
  std::vector<double> lengths(cuts.size() + 2, HUGE_VAL);
  for (std::int64_t j = 0; j < std::ssize(cuts); ++j) {
    lengths[j + 1] =
        cuts[j].count > 0 && round.intervals[j].decay > fit::unresolved_decay ? mesh.step(j) : HUGE_VAL;
  }
  const std::span<double> all = lengths;
  mesh.comm().send_and_receive(mesh.next_rank(), all.subspan(cuts.size(), 1), mesh.previous_rank(),
                               all.first(1));
  mesh.comm().send_and_receive(mesh.previous_rank(), all.subspan(1, 1), mesh.next_rank(), all.last(1));
  for (std::int64_t j = 0; j < std::ssize(cuts); ++j) {
    if (cuts[j].count == 0 && mesh.step(j) > fit::abrupt_lengths * std::min(lengths[j], lengths[j + 2])) {
      cuts[j] = {rules_for(prepared_).layer_cuts, lengths[j] < lengths[j + 2] ? Side::left : Side::right};
    }
  }
}

Refiner::Plan Refiner::follow_indicators(const HpMesh& hp, const Round& round) {
  const Mesh& mesh = hp.mesh;
  const auto indicator = [&](std::int64_t j) {
    const IntervalError& error = round.intervals[j];
    return error.above_noise > fit::noise_level
               ? std::max(error.indicator, std::numeric_limits<double>::min())
               : 0;
  };
  Plan plan{std::vector<Cuts>(round.intervals.size()), hp.degree};
  double largest = 0;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    largest = std::max(largest, indicator(j));
  }
  largest = prepared_.comm.max(largest);
  if (largest == 0) {
    return plan;
  }
  std::array<double, 4> worst{};
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    if (indicator(j) == largest) {
      worst = {round.intervals[j].decay, round.intervals[j].above_noise, mesh.step(j),
               can_be_cut(mesh, j) ? 0.0 : 1.0};
    }
  }
  prepared_.comm.max(worst);
  const auto [decay, above_noise, step, is_shortest] = worst;

  const bool can_raise = chooses_degree(prepared_.options) && hp.degree < highest_degree(prepared_);
  const auto is_left_to_degree = [&](double rate) {
    return can_raise && rate <= rules_for(prepared_).smooth_decay;
  };
  if (is_left_to_degree(decay) || (can_raise && is_shortest > 0 && decay <= fit::unresolved_decay)) {
    plan.degree = raised_degree(hp.degree, decay, above_noise);
  }
  // What cannot be resolved there spoils the indicators everywhere else.
  if (is_shortest > 0 && decay > fit::unresolved_decay) {
    return plan;
  }
  // At a layer, the worst interval shrinks from round to round. If it does not, and nothing is gained, the
  // fit has damped an oscillation that it cannot follow, and the indicators show only where that begins.
  const bool spreads = is_shortest == 0 && step > fit::same_length * std::exchange(worst_step_, step) &&
                       plan.degree == hp.degree &&
                       (round.stagnation > estimate::stagnating ||
                        relative_error(round.estimate) > fit::gain * least_estimate_);
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    if (indicator(j) >= fit::marked_share * largest && !is_left_to_degree(round.intervals[j].decay)) {
      plan.cuts[j] = cuts_for(mesh, j, round.intervals[j]);
    } else if (spreads && mesh.step(j) > fit::same_length * step) {
      plan.cuts[j] = {1};
    }
  }
  grade_neighbours(mesh, round, plan.cuts);
  return plan;
}

bool Refiner::tries_other_weights(const HpMesh& hp, const Round& round) {
  if (round.weak && round.weak->envelope) {
    return ++reweightings_ <= fit::most_envelopes;
  }
  return spread(hp.scaling, round.reweighted.scaling) > fit::notable_rescaling &&
         ++reweightings_ <= fit::most_rescalings;
}

bool Refiner::tries_more_nodes(const HpMesh& hp, const Round& round) const {
  const std::int64_t m = prepared_.problem.unknowns;
  return prepared_.index > 1 && !round.weak && !needs_own_solution(prepared_.options) &&
         round.solution.summary.precision == Precision::plain &&
         hp.oversampling * hp.degree < fit::most_oversampled_nodes &&
         hp.oversampling * hp.mesh.intervals() * m * m < fit::affordable_oversampling;
}

std::optional<HpMesh> Refiner::next(const HpMesh& hp, const Round& round, bool is_fruitless) {
  Plan plan = round.weak ? follow_weak_mode(hp, *round.weak) : follow_indicators(hp, round);
  least_estimate_ = std::min(least_estimate_, relative_error(round.estimate));
  bool cuts = false;
  for (std::int64_t j = 0; j < hp.mesh.local_intervals(); ++j) {
    plan.cuts[j].count = std::max(plan.cuts[j].count, round.intervals[j].hides_feature ? 1 : 0);
    cuts = cuts || (plan.cuts[j].count > 0 && can_be_cut(hp.mesh, j));
  }
  HpMesh next = round.reweighted;
  const bool can_extend = may_extend_ && !hp.is_extended;
  if (can_extend &&
      is_limited_by_rounding(round.estimate, prepared_.tolerance, estimate::rounding_dominates)) {
    next.is_extended = true;
    return next;
  }
  // In extended precision, the residual would go on falling long after the stored digits are all right.
  const bool is_exhausted = is_fruitless || (round.solution.summary.precision == Precision::extended &&
                                             is_limited_by_rounding(round.estimate, prepared_.tolerance,
                                                                    fit::negligible_truncation));
  if ((prepared_.comm.any(cuts) || plan.degree != hp.degree) && !is_exhausted) {
    reweightings_ = 0;
    next.degree = plan.degree;
    return cut(next, plan.cuts);
  }
  if (tries_other_weights(hp, round)) {
    return next;
  }
  if (can_extend && !round.weak) {
    next.is_extended = true;
    return next;
  }
  next.oversampling *= fit::oversampling_step;
  return !is_fruitless && tries_more_nodes(hp, round) ? std::optional(std::move(next)) : std::nullopt;
}

}  // namespace lsdae::detail
