#pragma once

#include <lsdae/diagnosis.hpp>
#include <optional>
#include <string>

#include "diagnosis/analysis.hpp"
#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// A problem with its diagnosis, and the part of the diagnosis that takes a solve: whether conditions at both
/// ends fix one solution. All members are collective.
class Examined {
 public:
  /// Diagnoses, unless the options say not to. The problem must outlive this.
  Examined(const Comm& comm, const Problem& problem, const Options& options);

  /// None if the options say not to diagnose.
  [[nodiscard]] std::optional<Diagnosis> diagnosis() const;
  [[nodiscard]] bool is_refused() const { return analysis_ && !analysis_->diagnosis.objection.empty(); }
  /// With only the conditions that are needed. It must not be refused.
  [[nodiscard]] PreparedProblem prepared() const;

  /// Solves to the tolerance, and may end in an objection. It must not be refused.
  Attempt solve(Budget& budget);
  /// Only finds out whether there is an objection.
  void complete();

 private:
  [[nodiscard]] PreparedProblem prepared_with(const std::vector<int>& conditions, Options options) const;
  Attempt solve_with(const Options& options, Budget& budget);
  void compare_surplus_conditions(const Attempt& attempt, double rtol);
  void object_to_singularity();

  Comm comm_;
  const Problem& problem_;
  Options options_;
  std::optional<Scaling> scaling_;
  std::optional<Analysis> analysis_;
};

}  // namespace lsdae::detail
