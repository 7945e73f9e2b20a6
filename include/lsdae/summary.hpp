#pragma once

#include <lsdae/diagnosis.hpp>
#include <lsdae/options.hpp>

#include <optional>
#include <string>
#include <vector>

namespace lsdae {

enum class Accuracy { unchecked, met, not_met };

/// How a solution came about. It is the same on all ranks.
struct Summary {
  struct LinearSolve {
    std::string type{};
    std::string pc{};
    int iterations = 0;
    /// The last correction of the refinement, relative to the solution in the H1 norm.
    double last_correction = 0;
  };
  /// Each is the largest over the ranks, summed over all rounds.
  struct Seconds {
    double assemble = 0;
    double factor = 0;
    double solve = 0;
    double total = 0;
  };
  /// The work of a march by stage solves, and how it checked the problem.
  struct StageSolves {
    /// Of sparse stage matrices, over all rounds.
    int factorizations = 0;
    /// How unresolved growing modes were ruled out: "proof" or "search". Otherwise "failed".
    std::string growth{};
    /// How the equations were shown to be regular: "factorization". Otherwise "failed".
    std::string regularity{};
    /// How the initial values were shown to be consistent: "residual". Otherwise "failed".
    std::string consistency{};
  };

  Accuracy accuracy = Accuracy::unchecked;
  /// The estimate of max|error| for each shown unknown. Empty if none was made.
  std::vector<double> estimate{};
  /// The size against which rtol measures each shown unknown. Empty if no estimate was made.
  std::vector<double> sizes{};
  /// None if the check was switched off.
  std::optional<Diagnosis> diagnosis{};
  /// |Ac - r|. None for a function that no solve produced.
  std::optional<double> residual{};
  std::optional<LinearSolve> ksp{};
  Seconds seconds{};
  /// The number of discretizations tried.
  int rounds = 0;
  /// The instruction set of the kernels: avx512, avx2 or baseline.
  std::string simd{};
  /// How the solution was computed. Neither is `automatic`.
  Strategy strategy = Strategy::global;
  Precision precision = Precision::plain;
  std::optional<StageSolves> stage_solves{};
};

}  // namespace lsdae
