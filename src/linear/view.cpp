#include "linear/view.hpp"

#include <fmt/core.h>

#include "parallel/database.hpp"

namespace lsdae::detail {

void view(const Discretization& discretization, const KktSolver& solver, const Options& options) {
  const Space& space = *discretization.space();
  const BlockMatrix& matrix = discretization.matrix();
  int lanes = 1;
  for (const BlockMatrix::Part& part : matrix.parts()) {
    lanes = std::max(lanes, part.strip.lanes);
  }
  print_line(space.comm(),
             fmt::format("lsdae Object: ({}) {} MPI processes\n"
                         "  {} unknowns, {} differentiated, {} conditions\n"
                         "  {} intervals, degree {}, {} basis\n"
                         "  {} {} nodes, {} functional\n"
                         "  {} kernels, {} lanes and {} of {} blocks on the first rank",
                         petsc_prefix(options), space.comm().size(), space.unknowns, space.differentiated,
                         matrix.conditions().count(), space.mesh.intervals(), space.degree,
                         name(space.basis.kind), discretization.collocation().count(),
                         options.node_points.empty() ? name(options.nodes) : "given",
                         name(options.functional), name(matrix.kernels().instructions), lanes,
                         matrix.pattern().blocks.size(), space.unknowns * space.unknowns));
  check(KSPView(solver.ksp(), nullptr));
}

}  // namespace lsdae::detail
