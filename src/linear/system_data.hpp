#pragma once

#include <lsdae/system.hpp>

#include "linear/kkt_solver.hpp"
#include "space/solution_data.hpp"
#include "system/discretization.hpp"

namespace lsdae::detail {

/// A discretization with its solver: what stands behind a System. Its members need a PetscScope.
struct SystemData {
  /// The options must be resolved.
  SystemData(Discretization assembled, const Problem& problem, Options resolved, Scaling scales = {});

  static SystemData& of(System& system) { return *system.data_; }

  /// Dumps, solves and views as the options ask. Collective.
  SolutionData solve();
  /// The function and the summary of a result of `solver`. Collective.
  [[nodiscard]] SolutionData to_solution(KktInput result) const;

  Options options;
  std::vector<std::string> names;
  std::vector<int> shown;
  Discretization discretization;
  KktSolver solver;
  /// Made when asked for.
  Owned<Mat> matrix;
  Owned<Mat> constraints;
  Owned<Vec> rhs;
};

/// With the projection that the options ask for. Collective.
Solution finish(SolutionData solution, const Options& options);

}  // namespace lsdae::detail
