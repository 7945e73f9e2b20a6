#pragma once

#include <petscksp.h>

#include <complex>
#include <string>

#include "stages/pencil.hpp"
#include "support/matrix.hpp"

namespace lsdae::detail {

/// Solves (z A + B) x = r under a KSP. For a complex z it is a real system of 2 by 2 blocks, with the real
/// and the imaginary part of each unknown side by side. All members are collective.
class ShiftedSolver {
 public:
  enum class Outcome { factored, singular, failed };

  /// The KSP reads the options under `prefix`.
  ShiftedSolver(Comm comm, std::string prefix) : comm_(std::move(comm)), prefix_(std::move(prefix)) {}

  /// The symbolic factorization lasts as long as the pattern does. Throws Failure if memory runs out.
  Outcome factor(const Pencil& pencil, std::complex<double> shift);
  /// In place, for each row of `sides`. A solve that fails gives NaN.
  void solve(Matrix& sides) const;

  [[nodiscard]] KSP ksp() const { return ksp_; }

 private:
  /// `entries` counts those of the pencil on all ranks.
  void create_ksp(double unknowns, double entries);
  [[nodiscard]] bool has_pattern_of(const SparseRows& rows) const;

  Comm comm_;
  std::string prefix_;
  Owned<Mat> matrix_;
  Owned<KSP> ksp_;
  /// For a direct solver, which compares the entries of a column when it pivots. Otherwise empty.
  std::vector<double> row_scales_;
};

}  // namespace lsdae::detail
