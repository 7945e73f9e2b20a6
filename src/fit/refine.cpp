#include "fit/refine.hpp"

#include <array>
#include <limits>
#include <utility>

namespace lsdae::detail {
namespace {

/// Intervals within this factor of the worst are refined with it.
constexpr double marked_share = 0.02;
/// Residuals below this many rounding errors are noise.
constexpr double noise_level = 4;

bool can_be_halved(const Mesh& mesh, std::int64_t j) {
  const double position = std::max(std::abs(mesh.points()[j]), std::abs(mesh.points()[j + 1]));
  return mesh.step(j) > std::max(1e3 * std::numeric_limits<double>::epsilon() * position,
                                 1e-60 * (mesh.end() - mesh.start()));
}

/// How far the new units are from the old, apart from a common factor.
double spread(const Units& old, const Units& fresh) {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (std::size_t e = 0; e < old.equations.size(); ++e) {
    least = std::min(least, fresh.equations[e] / old.equations[e]);
    most = std::max(most, fresh.equations[e] / old.equations[e]);
  }
  return most / least;
}

}  // namespace

Refiner::Choice Refiner::follow_weak_mode(const Layout& layout, const WeakMode& weak) const {
  Choice choice{weak.steep, layout.degree};
  const double worst = task_.comm.max(largest_magnitude(weak.roughness));
  if (weak.is_free || worst < 1e-16) {
    return choice;
  }
  const int useful_degree = std::min(14, task_.highest_degree());
  if (task_.chooses_degree() && layout.degree < useful_degree && worst < 1e-3) {
    choice.degree = useful_degree;
    return choice;
  }
  for (std::size_t j = 0; j < choice.halved.size(); ++j) {
    choice.halved[j] = weak.steep[j] || weak.roughness[j] >= marked_share * worst;
  }
  return choice;
}

int Refiner::raised_degree(int degree, const IntervalState& worst) const {
  // A good part of the digits that rounding leaves, but no more: each needless degree adds to the rounding
  // error.
  const double gain = std::min(task_.index <= 3 ? 1e5 : 1e4, worst.above_noise);
  const double steps = 2 * std::log(gain) / -std::log(std::max(worst.decay, 1e-4));
  return std::min(degree + std::clamp(static_cast<int>(std::ceil(steps)), 2, task_.index <= 3 ? 8 : 6),
                  task_.highest_degree());
}

Refiner::Choice Refiner::follow_indicators(const Layout& layout, const Round& round) {
  const Mesh& mesh = layout.mesh;
  const auto indicator = [&](std::int64_t j) {
    const IntervalState& state = round.intervals[j];
    return state.above_noise > noise_level && can_be_halved(mesh, j) ? std::max(state.indicator, 1e-300) : 0;
  };
  Choice choice{std::vector<bool>(round.intervals.size()), layout.degree};
  double largest = 0;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    largest = std::max(largest, indicator(j));
  }
  largest = task_.comm.max(largest);
  if (largest == 0) {
    return choice;
  }
  std::array<double, 3> of_worst{};
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    if (indicator(j) == largest) {
      of_worst = {round.intervals[j].decay, round.intervals[j].above_noise, mesh.step(j)};
    }
  }
  task_.comm.max(of_worst);
  const IntervalState worst{largest, of_worst[0], of_worst[1]};
  const double worst_step = of_worst[2];

  // The higher the index, the more a short interval costs, and the slower a convergence is still worth a
  // degree.
  const double smooth = task_.index <= 1 ? 0.2 : task_.index == 2 ? 0.3 : 0.45;
  const bool can_raise = task_.chooses_degree() && layout.degree < task_.highest_degree();
  if (can_raise && worst.decay <= smooth) {
    choice.degree = raised_degree(layout.degree, worst);
  }
  // At a layer the worst interval shrinks from round to round. If it moves on instead, and nothing is gained,
  // the fit has given up on the whole rest, of which the indicators say nothing.
  const bool spreads = worst_step > 0.75 * std::exchange(worst_step_, worst_step) &&
                       choice.degree == layout.degree &&
                       (round.stagnates || round.relative_estimate() > least_estimate_ / 2);
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    const bool left_to_degree = can_raise && round.intervals[j].decay <= smooth;
    choice.halved[j] = (indicator(j) >= marked_share * largest && !left_to_degree) ||
                       (spreads && mesh.step(j) > 0.75 * worst_step);
  }
  return choice;
}

bool Refiner::tries_other_weights(const Layout& layout, const Round& round) {
  if (round.weak && round.weak->envelope) {
    return ++reweightings_ <= 20;
  }
  return spread(layout.units, round.units) > 30 && ++reweightings_ <= 2;
}

bool Refiner::tries_more_nodes(const Layout& layout, const Round& round) const {
  constexpr std::int64_t affordable = 20'000;
  const std::int64_t m = task_.problem.unknowns;
  return task_.index > 1 && !round.weak && !task_.needs_own_solution() &&
         layout.oversampling * layout.degree < 100 &&
         layout.oversampling * layout.mesh.intervals() * m * m < affordable;
}

std::optional<Layout> Refiner::next(const Layout& layout, const Round& round,
                                    const std::vector<bool>& missed) {
  const Mesh& mesh = layout.mesh;
  Choice choice = round.weak ? follow_weak_mode(layout, *round.weak) : follow_indicators(layout, round);
  least_estimate_ = std::min(least_estimate_, round.relative_estimate());
  bool halves = false;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    choice.halved[j] = (choice.halved[j] || (!missed.empty() && missed[j])) && can_be_halved(mesh, j);
    halves = halves || choice.halved[j];
  }
  const Envelope& envelope = round.weak && round.weak->envelope ? *round.weak->envelope : layout.envelope;
  Layout next{mesh, choice.degree, envelope, round.units, layout.oversampling};
  if (task_.comm.any(halves) || choice.degree != layout.degree) {
    reweightings_ = 0;
    return bisect(next, choice.halved);
  }
  if (tries_other_weights(layout, round)) {
    return next;
  }
  next.oversampling *= 4;
  return tries_more_nodes(layout, round) ? std::optional(std::move(next)) : std::nullopt;
}

}  // namespace lsdae::detail
