#pragma once

#include <petscksp.h>

#include <lsdae/summary.hpp>
#include <memory>

#include "linear/kkt_operator.hpp"
#include "linear/refinement.hpp"
#include "linear/structured_qr.hpp"

namespace lsdae::detail {

/// The KSP of one KKT system, with refinement around or within it. All members but the accessors are
/// collective, and need a PetscScope.
class KktSolver {
 public:
  /// Reads the KSP's options. The matrix must outlive this, and not change after the first solve.
  KktSolver(const BlockMatrix& matrix, const Options& options, Scaling scales = {});

  /// Solves to the rounding floor. An empty part of `rhs` is zero. The result lasts until the next solve.
  /// Throws Failure if the KSP diverges or the accuracy is lost.
  KktInput solve(KktInput rhs);
  /// The same, but leaves a lost accuracy to the caller, who finds it in `outcome`.
  KktInput try_solve(KktInput rhs);
  /// One application of the structured QR, whatever the KSP: cheap, and good for a few digits.
  KktInput solve_roughly(KktInput rhs);

  /// Makes the nest of A and C the KSP's operator. It must come before the first solve.
  void show_blocks();

  [[nodiscard]] KSP ksp() const { return ksp_; }
  KktOperator& kkt() { return kkt_; }
  /// Of the last refined solve.
  [[nodiscard]] const Summary::LinearSolve& outcome() const { return outcome_; }
  [[nodiscard]] bool is_accurate() const;
  [[nodiscard]] bool has_structured_qr() const;
  /// So far, on this rank.
  [[nodiscard]] double factor_seconds() const { return factor_seconds_; }
  [[nodiscard]] double solve_seconds() const { return solve_seconds_; }

 private:
  void set_up();
  void choose_stopping_test();
  void load(KktInput rhs);
  void run_ksp(Vec rhs, Vec solution);
  /// Corrects until the refinement is done. Richardson's iteration has mostly done that by itself.
  void refine();
  /// A stock solver may stall far from the solution with tiny corrections. The structured QR tells.
  double independent_correction();
  [[nodiscard]] Owned<Vec> residual() const;
  StructuredQr& structured_qr();
  [[nodiscard]] PC pc() const;
  [[nodiscard]] std::span<double> solution() const { return {solution_entries_.data(), kkt_.local_size()}; }

  std::string prefix_;
  KktOperator kkt_;
  Refinement refinement_;
  Buffer rhs_entries_;
  Buffer solution_entries_;
  Owned<Vec> rhs_;
  Owned<Vec> solution_;
  Owned<KSP> ksp_;
  std::unique_ptr<StructuredQr> own_qr_;
  /// The PC type that the operators were chosen for.
  std::string prepared_for_;
  /// Whether the KSP has our stopping test, and whether it now iterates on the solution itself.
  bool has_own_test_ = false;
  bool iterates_solution_ = false;
  Summary::LinearSolve outcome_;
  double factor_seconds_ = 0;
  double solve_seconds_ = 0;
};

}  // namespace lsdae::detail
