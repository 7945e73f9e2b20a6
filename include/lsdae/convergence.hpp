#pragma once

#include <lsdae/api.h>
#include <mpi.h>
#include <lsdae/diagnosis.hpp>
#include <lsdae/options.hpp>
#include <lsdae/problem.hpp>
#include <lsdae/solution.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lsdae {

/// How the error falls as every interval is halved. It is the same on all ranks.
struct Convergence {
  struct Level {
    std::int64_t intervals = 0;
    Errors errors{};
    /// For each error, log2 of its ratio to this from the level before. None where either is zero.
    Errors orders{};
  };
  /// The finer solution that stood in for the exact one.
  struct Reference {
    int degree = 0;
    std::int64_t intervals = 0;
  };

  int degree = 0;
  /// The shown unknowns.
  std::vector<std::string> names{};
  /// None if the check was switched off.
  std::optional<Diagnosis> diagnosis{};
  /// N - max(index, 1) + 1, in the H1_D norm. None without a diagnosis.
  std::optional<int> expected_order{};
  /// None if the errors are against the problem's exact solution.
  std::optional<Reference> reference{};
  std::vector<Level> levels{};
  /// Why the solver failed on the next mesh, if there are fewer levels than asked for.
  std::string failure{};
  std::vector<std::string> warnings{};
};

/// Solves on the mesh of the options, and on `levels` - 1 bisections of it. Without a mesh it starts from 4
/// equal intervals, by default with degree 5. Tolerances do not count. The errors are against `problem.exact`
/// if that covers all unknowns. Throws as `solve` does on the first mesh. Collective.
LSDAE_API Convergence converge(MPI_Comm comm, const Problem& problem, const Options& options = {},
                               int levels = 5);

}  // namespace lsdae
