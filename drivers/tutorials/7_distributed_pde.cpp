// A PDE with a constraint on a DMDA: u_t = Laplace u - v and 0 = Laplace v + u on the unit square, with zeros
// on the boundary. The matrices and vectors stay in the DMDA's layout.
//
// Try -da_refine 3 -lsdae_monitor on several ranks.

#include <petscdmda.h>

#include <cmath>
#include <lsdae/lsdae.hpp>
#include <numbers>

namespace {

constexpr PetscInt u = 0;
constexpr PetscInt v = 1;

/// The grid holds the inner points. PETSc drops the entries of the neighbours outside it.
PetscErrorCode assemble(const DMDALocalInfo& grid, Mat a, Mat b, Vec start) {
  const double h = 1.0 / static_cast<double>(grid.mx + 1);
  const auto set = [](Mat matrix, MatStencil row, MatStencil column, double value) {
    return MatSetValuesStencil(matrix, 1, &row, 1, &column, &value, ADD_VALUES);
  };
  const auto wave = [&](PetscInt i) { return std::sin(std::numbers::pi * static_cast<double>(i + 1) * h); };
  double*** values = nullptr;
  PetscFunctionBeginUser;
  PetscCall(DMDAVecGetArrayDOF(grid.da, start, static_cast<void*>(&values)));
  for (PetscInt j = grid.ys; j < grid.ys + grid.ym; ++j) {
    for (PetscInt i = grid.xs; i < grid.xs + grid.xm; ++i) {
      values[j][i][u] = wave(i) * wave(j);
      PetscCall(set(a, {0, j, i, u}, {0, j, i, u}, 1));
      PetscCall(set(b, {0, j, i, u}, {0, j, i, v}, 1));
      PetscCall(set(b, {0, j, i, v}, {0, j, i, u}, -1));
      for (const PetscInt field : {u, v}) {
        PetscCall(set(b, {0, j, i, field}, {0, j, i, field}, 4 / (h * h)));
        for (const PetscInt side : {-1, 1}) {
          PetscCall(set(b, {0, j, i, field}, {0, j, i + side, field}, -1 / (h * h)));
          PetscCall(set(b, {0, j, i, field}, {0, j + side, i, field}, -1 / (h * h)));
        }
      }
    }
  }
  PetscCall(DMDAVecRestoreArrayDOF(grid.da, start, static_cast<void*>(&values)));
  for (Mat matrix : {a, b}) {
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }
  PetscFunctionReturn(PetscErrorCode());
}

}  // namespace

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  DM dm = nullptr;
  DMDALocalInfo grid;
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_GHOSTED, DM_BOUNDARY_GHOSTED, DMDA_STENCIL_STAR, 24,
                         24, PETSC_DECIDE, PETSC_DECIDE, 2, 1, nullptr, nullptr, &dm));
  PetscCall(DMSetFromOptions(dm));
  PetscCall(DMSetUp(dm));
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  Mat a = nullptr;
  Mat b = nullptr;
  Vec start = nullptr;
  Vec x = nullptr;
  PetscCall(DMCreateMatrix(dm, &a));
  PetscCall(DMCreateMatrix(dm, &b));
  PetscCall(DMCreateGlobalVector(dm, &start));
  PetscCall(VecDuplicate(start, &x));
  PetscCall(assemble(grid, a, b, start));

  const lsdae::Problem problem =
      lsdae::make_problem({.end = 0.2, .initial_values = start, .derivative_matrix = a, .value_matrix = b});
  const lsdae::Solution solution = lsdae::solve(PETSC_COMM_WORLD, problem, {.rtol = 1e-6});
  lsdae::evaluate(solution, 0.1, x);

  // The start is an eigenvector of the discrete Laplacian, so u only shrinks.
  const auto n = static_cast<double>(grid.mx + 1);
  const double eigenvalue = 8 * std::pow(n * std::sin(std::numbers::pi / (2 * n)), 2);
  double error = 0;
  PetscCall(VecAXPY(x, -std::exp(-0.1 * (eigenvalue + 1 / eigenvalue)), start));
  PetscCall(VecStrideNorm(x, u, NORM_INFINITY, &error));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%d unknowns: the error of u is %.1e, and its estimate %.1e\n",
                        problem.unknowns, error, solution.summary().estimate[u]));

  PetscCall(VecDestroy(&x));
  PetscCall(VecDestroy(&start));
  PetscCall(MatDestroy(&a));
  PetscCall(MatDestroy(&b));
  PetscCall(DMDestroy(&dm));
  PetscCall(PetscFinalize());
  return error < 1e-6 ? 0 : 1;
}
