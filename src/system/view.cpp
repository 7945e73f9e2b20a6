#include "system/view.hpp"

#include <fmt/core.h>

#include "parallel/database.hpp"

namespace lsdae::detail {

void dump_from_options(const Discretization& discretization, const Options& options) {
  const std::string prefix = petsc_prefix(options);
  const auto dump = [&](const std::string& option, const char* name, const auto& copy) {
    if (has_option(prefix, option)) {
      const auto object = copy();
      // It is the variable's name in MATLAB.
      check(PetscObjectSetName(object.object(), name));
      check(PetscObjectViewFromOptions(object.object(), nullptr, ("-" + prefix + option).c_str()));
    }
  };
  dump("view_matrix", "A", [&] { return copy_matrix(discretization.matrix()); });
  dump("view_constraints", "C", [&] { return copy_constraints(*discretization.space()); });
  dump("view_rhs", "r", [&] { return copy_rhs(discretization); });
}

bool wants_dumps(const Options& options) {
  const std::string prefix = petsc_prefix(options) + "view_";
  return has_option(prefix, "matrix") || has_option(prefix, "constraints") || has_option(prefix, "rhs");
}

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
