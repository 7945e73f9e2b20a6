#pragma once

#include <lsdae/extended.hpp>
#include <lsdae/problem.hpp>

#include <optional>
#include <vector>

namespace lsdae::detail {

/// The condition: sum of factor * x_unknown(time) = value. It lists only the terms that are not zero.
struct SparseCondition {
  struct Term {
    double time = 0;
    int unknown = 0;
    Extended factor;
  };
  std::vector<Term> terms;
  Extended value;
  /// How far its numbers may be from those that the user meant, relative to their size.
  double rounding = 0;
};

/// In the order of the problem's conditions.
std::vector<SparseCondition> sparse_conditions(const Problem& problem);

/// The start of each differentiated unknown, if the problem's `conditions` give just that.
std::optional<std::vector<double>> initial_values_in(const std::vector<SparseCondition>& conditions,
                                                     const Problem& problem);

/// The same problem with conditions in place of its `initial_values`. None if it has none, or is too large.
std::optional<Problem> with_conditions(const Problem& problem);

/// Where an end of the interval or a breakpoint really lies: at the double plus `offset`, to within
/// `uncertainty`.
struct TimeRounding {
  double offset = 0;
  double uncertainty = 0;
};
TimeRounding time_rounding(const Problem& problem, double time);

}  // namespace lsdae::detail
