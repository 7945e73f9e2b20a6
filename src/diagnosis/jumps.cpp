#include "diagnosis/jumps.hpp"

#include <algorithm>

#include "diagnosis/echelon.hpp"
#include "support/random.hpp"

namespace lsdae::detail {
namespace {

using Forcing = std::vector<StochasticReal>;

/// The constraints on the differentiated unknowns that hold after a breakpoint but not before it.
struct Breaches {
  /// One that no state meets.
  std::optional<Relation> certain;
  /// Independent ones that some states meet.
  std::vector<Relation> possible;
};

/// Whether the constraints are more than the undifferentiated unknowns can absorb.
bool binds_differentiated(const Problem& problem, const Reduction& reduction) {
  return std::ssize(reduction.constraints) > problem.unknowns - problem.differentiated;
}

/// To switch a forcing off where it has decayed to rounding is no jump.
Forcing forcing_beside(LocalDae& dae, const Snapshot& side, int length) {
  Forcing forcing = dae.forcing(side, length);
  for (int equation = 0; equation < dae.problem().unknowns; ++equation) {
    if (std::ranges::all_of(std::span(forcing).subspan(equation * length, length),
                            [](const StochasticReal& term) { return term.value == 0; })) {
      dae.allow_for_tail(forcing, equation, StochasticReal::margin * rounding_unit);
    }
  }
  return forcing;
}

/// Constants that follow no pattern.
Forcing generic_forcing(LocalDae& dae, int length) {
  const RandomField random(1);
  Forcing forcing(static_cast<std::size_t>(dae.problem().unknowns) * length);
  for (int equation = 0; equation < dae.problem().unknowns; ++equation) {
    forcing[equation * length] =
        dae.sampler().blur({2 + random(equation)}, diagnosis::agreement / StochasticReal::margin);
  }
  return forcing;
}

Breaches find_breaches(LocalDae& dae, const Reduction& before, const Forcing& forcing_before,
                       const Reduction& after, const Forcing& forcing_after) {
  const Problem& problem = dae.problem();
  Echelon earlier(dae.sampler());
  earlier.add_constraints(before, reduce_forcing(before, forcing_before, dae.sampler()));
  const Forcing values = reduce_forcing(after, forcing_after, dae.sampler());
  Echelon undifferentiated(dae.sampler());
  Breaches breaches;
  for (const Pivot& pivot : after.constraints) {
    const Relation constraint =
        undifferentiated.remainder({values_of(after.rows[pivot.equation]), values[pivot.equation]});
    if (undifferentiated.add(constraint, problem.differentiated, problem.unknowns)) {
      continue;
    }
    const Relation rest = earlier.remainder(constraint);
    bool depends_on_state = false;
    for (int place = 0; place < rest.row.size(); ++place) {
      // Coefficients, too, need only agree to far more than rounding.
      depends_on_state = depends_on_state ||
                         rest.row.value(place).significant(diagnosis::close_call * StochasticReal::margin);
    }
    if (depends_on_state) {
      earlier.add(rest, 0, problem.unknowns);
      breaches.possible.push_back(constraint);
    } else if (rest.value.significant()) {
      breaches.certain = constraint;
      break;
    }
  }
  return breaches;
}

/// Blames an equation whose forcing alone makes the breach, if there is one.
void find_cause(LocalDae& dae, const Snapshot& before, const Snapshot& after, Jump& jump) {
  const int length = after->differentiations + 1;
  const Forcing left = forcing_beside(dae, before, length);
  const Forcing right = forcing_beside(dae, after, length);
  for (int equation = 0; equation < dae.problem().unknowns; ++equation) {
    Forcing mixed = left;
    int lowest = length;
    for (int j = length - 1; j >= 0; --j) {
      const int i = equation * length + j;
      mixed[i] = right[i];
      if (std::abs(right[i].value - left[i].value) >
          StochasticReal::margin * std::max(right[i].noise(), left[i].noise())) {
        lowest = j;
      }
    }
    if (lowest < length && find_breaches(dae, *after.reduction, left, *after.reduction, mixed).certain) {
      jump = {jump.time, jump.unknowns, Jump::Cause::forcing, equation, lowest};
      return;
    }
  }
}

SwitchConstraint in_users_units(const LocalDae& dae, const Relation& relation, double time) {
  SwitchConstraint constraint{
      {time, relation.row.significant_columns(0, dae.problem().differentiated), Jump::Cause::new_constraint},
      {},
      relation.value.value,
      StochasticReal::margin * relation.value.noise()};
  for (const int unknown : constraint.jump.unknowns) {
    constraint.factors.push_back(relation.row.value(relation.row.find(unknown)).value /
                                 dae.scaling().unknowns[unknown]);
  }
  return constraint;
}

}  // namespace

Continuity examine_continuity(LocalDae& dae, const Snapshot& before, const Snapshot& after) {
  Continuity result;
  if (!binds_differentiated(dae.problem(), *after.reduction)) {
    return result;
  }
  const int length_before = before->differentiations + 1;
  const int length_after = after->differentiations + 1;
  const Breaches breaches = find_breaches(dae, *before.reduction, forcing_beside(dae, before, length_before),
                                          *after.reduction, forcing_beside(dae, after, length_after));
  if (breaches.certain) {
    result.jump = {after.time, breaches.certain->row.significant_columns(0, dae.problem().differentiated)};
    find_cause(dae, before, after, *result.jump);
    return result;
  }
  for (const Relation& relation : breaches.possible) {
    result.constraints.push_back(in_users_units(dae, relation, after.time));
  }
  result.needs_matched_forcing =
      !dae.constant() && find_breaches(dae, *before.reduction, generic_forcing(dae, length_before),
                                       *after.reduction, generic_forcing(dae, length_after))
                             .certain;
  return result;
}

}  // namespace lsdae::detail
