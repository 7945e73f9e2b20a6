#pragma once

#include <lsdae/diagnosis.hpp>
#include <optional>
#include <string>

#include "diagnosis/analysis.hpp"
#include "estimate/prepared_problem.hpp"
#include "parallel/budget.hpp"

namespace lsdae::detail {

/// A problem with its diagnosis, and the part of the diagnosis that takes a solve: whether the conditions
/// agree and fix one solution, and whether that passes the switches without a jump. An objection needs
/// evidence. In doubt there is none, and the tolerance is not met. All members are collective.
class DiagnosedProblem {
 public:
  /// Diagnoses, unless the options say not to. The problem must outlive this.
  DiagnosedProblem(const Comm& comm, const Problem& problem, const Options& options);

  /// None if the options say not to diagnose.
  [[nodiscard]] std::optional<Diagnosis> diagnosis() const;
  [[nodiscard]] bool is_refused() const { return analysis_ && !analysis_->diagnosis.objection.empty(); }
  /// With only the conditions that are needed. It must not be refused.
  [[nodiscard]] PreparedProblem prepared() const { return prepare(essential_conditions(), options_); }

  /// Solves to the tolerance, and may end in an objection. It must not be refused.
  Attempt solve(Budget& budget) { return solve_with(options_, budget); }
  /// Only finds out whether there is an objection.
  void complete();

 private:
  [[nodiscard]] std::vector<int> essential_conditions() const;
  /// The essential and the cross-checked ones, ascending.
  [[nodiscard]] std::vector<int> independent_conditions() const;
  [[nodiscard]] PreparedProblem prepare(const std::vector<int>& conditions, Options options) const;
  Attempt solve_with(const Options& options, Budget& budget);
  /// Where the essential conditions have failed, others may do. None unless they meet the tolerance.
  std::optional<Attempt> solve_with_other_conditions(const Options& options, Budget& budget);
  /// Objects if the solution under the `imposed` conditions breaks one of the others.
  void cross_check(const std::vector<int>& imposed, const Attempt& attempt, double rtol);

  Comm comm_;
  const Problem& problem_;
  Options options_;
  std::optional<Scaling> scaling_;
  std::optional<Analysis> analysis_;
};

/// Tells a prepared linear problem what its analysis knows of the data for which it has a solution.
void describe_solvability(const Analysis& analysis, PreparedProblem& prepared);

/// The options of a solve that serves only to find something out.
Options auxiliary_options(const Options& options);

}  // namespace lsdae::detail
