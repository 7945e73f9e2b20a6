#include "diagnosis/jumps.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "diagnosis/echelon.hpp"
#include "diagnosis/wording.hpp"
#include "problem/validate.hpp"

namespace lsdae::detail {
namespace {

/// A constraint on the differentiated unknowns that holds after the breakpoint but not before it.
struct Breach {
  Row constraint;
  /// Whether it is broken for nearly every state, rather than for all.
  bool depends_on_state = false;
};

/// Whether the constraints are more than the undifferentiated unknowns can absorb.
bool binds_differentiated(const Problem& problem, const Reduction& reduction) {
  return std::ssize(reduction.constraints) > problem.unknowns - problem.differentiated;
}

/// To switch a forcing off where it has decayed to rounding is no jump.
std::vector<StochasticReal> forcing_beside(LocalDae& dae, const Snapshot& side, int length) {
  std::vector<StochasticReal> forcing = dae.forcing(side, length);
  for (int equation = 0; equation < dae.problem().unknowns; ++equation) {
    if (std::ranges::all_of(std::span(forcing).subspan(equation * length, length),
                            [](const StochasticReal& term) { return term.value == 0; })) {
      dae.allow_for_tail(forcing, equation, StochasticReal::margin * rounding_unit);
    }
  }
  return forcing;
}

std::optional<Breach> find_breach(LocalDae& dae, const Reduction& before,
                                  const std::vector<StochasticReal>& forcing_before, const Reduction& after,
                                  const std::vector<StochasticReal>& forcing_after) {
  const Problem& problem = dae.problem();
  Echelon earlier(dae.sampler());
  earlier.add_constraints(before, reduce_forcing(before, forcing_before, dae.sampler()));
  const std::vector<StochasticReal> values = reduce_forcing(after, forcing_after, dae.sampler());
  Echelon undifferentiated(dae.sampler());
  for (const Pivot& pivot : after.constraints) {
    const Relation constraint =
        undifferentiated.remainder({values_of(after.rows[pivot.equation]), values[pivot.equation]});
    if (undifferentiated.add(constraint, problem.differentiated, problem.unknowns)) {
      continue;
    }
    const Relation rest = earlier.remainder(constraint);
    for (int place = 0; place < rest.row.size(); ++place) {
      // Coefficients, too, need only agree to far more than rounding.
      if (rest.row.value(place).significant(16 * StochasticReal::margin)) {
        return Breach{constraint.row, true};
      }
    }
    if (rest.value.significant()) {
      return Breach{constraint.row, false};
    }
  }
  return std::nullopt;
}

/// Finds an equation whose forcing alone makes the breach.
std::string cause_of(LocalDae& dae, const Snapshot& before, const Snapshot& after) {
  const int length = after->differentiations + 1;
  const std::vector<StochasticReal> left = forcing_beside(dae, before, length);
  const std::vector<StochasticReal> right = forcing_beside(dae, after, length);
  for (int equation = 0; equation < dae.problem().unknowns; ++equation) {
    std::vector<StochasticReal> mixed = left;
    int lowest = length;
    for (int j = length - 1; j >= 0; --j) {
      const int i = equation * length + j;
      mixed[i] = right[i];
      if (std::abs(right[i].value - left[i].value) >
          StochasticReal::margin * std::max(right[i].noise(), left[i].noise())) {
        lowest = j;
      }
    }
    if (lowest < length && find_breach(dae, *after.reduction, left, *after.reduction, mixed)) {
      const std::string what = lowest == 0   ? "jumps"
                               : lowest == 1 ? "has a kink"
                                             : fmt::format("jumps in its derivative of order {}", lowest);
      return fmt::format("the forcing of equation {} {}", equation + 1, what);
    }
  }
  return "the coefficients are not smooth";
}

}  // namespace

std::string objection_to_jump(LocalDae& dae, const Snapshot& before, const Snapshot& after) {
  const Problem& problem = dae.problem();
  if (!binds_differentiated(problem, *after.reduction)) {
    return {};
  }
  const std::optional<Breach> breach =
      find_breach(dae, *before.reduction, forcing_beside(dae, before, before->differentiations + 1),
                  *after.reduction, forcing_beside(dae, after, after->differentiations + 1));
  if (!breach) {
    return {};
  }
  const std::vector<std::string> names = names_of(problem);
  std::vector<std::string> bound;
  for (const int unknown : breach->constraint.significant_columns(0, problem.differentiated)) {
    bound.push_back(names[unknown]);
  }
  return fmt::format(
      "at t = {} {}, so {} would have to jump, but the DAE differentiates it and the solution would hold an "
      "impulse; smooth the change over a short time or, if only a combination of unknowns must be "
      "continuous, differentiate that as one bracket, as in (u - v)'",
      time_text(problem, after.time),
      breach->depends_on_state ? "the coefficients switch to another constraint"
                               : cause_of(dae, before, after),
      listed(bound, "or"));
}

}  // namespace lsdae::detail
