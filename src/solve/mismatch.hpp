#pragma once

#include <optional>
#include <vector>

#include "diagnosis/analysis.hpp"
#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

/// Tests of a solution against what was not imposed on it. All are collective.
namespace lsdae::detail {

/// The left side of a linear relation at a solution, against its right side.
struct Mismatch {
  double value = 0;
  double wanted = 0;
  /// The size of its terms, and how far the solution's estimated error may move it.
  double terms = 0;
  double error = 0;

  [[nodiscard]] double relative() const;
  /// Whether neither the error nor the tolerance explains the difference.
  [[nodiscard]] bool is_certain(double rtol) const;
};

/// One for each of these conditions. The attempt must cover the whole interval.
std::vector<Mismatch> condition_mismatches(const Problem& problem, const std::vector<int>& conditions,
                                           const Attempt& attempt);

/// Those of them that it certainly breaks.
std::vector<DecidedCondition> certain_conflicts(const Problem& problem, const std::vector<int>& conditions,
                                                const Attempt& attempt, double rtol);

/// The first switch at which the solution is shown to jump. It may solve the problem up to there.
std::optional<Jump> find_jump(const PreparedProblem& prepared, const Analysis& analysis,
                              const Attempt& attempt, Budget& budget);

/// Whether the attempt has a solution on the whole interval, and whether that meets the tolerance.
bool is_whole(const Problem& problem, const Attempt& attempt);
bool is_met(const PreparedProblem& prepared, const Attempt& attempt);

}  // namespace lsdae::detail
