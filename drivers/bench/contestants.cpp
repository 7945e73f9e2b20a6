#include "contestants.hpp"

#include <fmt/core.h>

#include <limits>
#include <lsdae/representation.hpp>
#include <lsdae/solve.hpp>
#include <lsdae/system.hpp>
#include <optional>

#include "timing.hpp"

namespace bench {
namespace {

/// The library refuses a solution that has lost the accuracy, but its KSP still holds it, after the
/// residuals.
std::vector<double> coefficients_in(KSP ksp, const lsdae::Problem& problem, const Case& mesh) {
  const std::int64_t rows =
      mesh.intervals * problem.unknowns * (mesh.degree + 1) + std::ssize(problem.conditions);
  const std::int64_t columns = mesh.intervals * (problem.unknowns * mesh.degree + problem.differentiated);
  std::vector<double> coefficients(columns, std::numeric_limits<double>::quiet_NaN());
  Vec solution = nullptr;
  PetscCallAbort(PETSC_COMM_SELF, KSPGetSolution(ksp, &solution));
  if (solution != nullptr) {
    const double* entries = nullptr;
    PetscCallAbort(PETSC_COMM_SELF, VecGetArrayRead(solution, &entries));
    std::copy_n(entries + rows, columns, coefficients.begin());
    PetscCallAbort(PETSC_COMM_SELF, VecRestoreArrayRead(solution, &entries));
  }
  return coefficients;
}

/// The summary's own times leave out the solver's set-up and the freeing, so this times a System's whole life
/// and takes off only the assembly.
double factor_solve_seconds(const lsdae::Problem& problem, const lsdae::Options& options) {
  const double start = wall_clock();
  std::optional<lsdae::System> system;
  const double busy = seconds_of([&] { system.emplace(MPI_COMM_SELF, problem, options); });
  const double construction = wall_clock() - start;
  double assembly = 0;
  const double rest = seconds_of([&] {
    assembly = system->solve().summary().seconds.assemble;
    system.reset();
  });
  // The summary has wall-clock times, which other programs can stretch.
  return std::min(construction - assembly, busy) + rest;
}

}  // namespace

double error_of(const Example& example, const Case& mesh, std::span<const double> coefficients) {
  if (!std::ranges::all_of(coefficients, [](double value) { return std::isfinite(value); })) {
    return std::numeric_limits<double>::infinity();
  }
  const lsdae::Representation map(MPI_COMM_SELF, example.problem, mesh.options());
  return *map(coefficients).errors(example.problem).h1;
}

Contestant lsdae_contestant(const Example& example, const Case& mesh) {
  return [&problem = example.problem, options = mesh.options()](bool with_error) {
    const double factor_solve = factor_solve_seconds(problem, options);
    const double start = now();
    const lsdae::Solution solution = lsdae::solve(MPI_COMM_SELF, problem, options);
    const double total = now() - start;
    const lsdae::Summary& summary = solution.summary();
    return Run{factor_solve, total, with_error ? *solution.errors(problem).h1 : 0,
               fmt::format("{}, {} solves", summary.simd, summary.ksp->iterations)};
  };
}

Contestant mumps_contestant(const Example& example, const Case& mesh) {
  PetscCallAbort(PETSC_COMM_SELF, PetscOptionsSetValue(nullptr, "-mumps_lsdae_pc_type", "lu"));
  lsdae::Options options = mesh.options();
  options.prefix = "mumps_";
  return [&example, mesh, options](bool with_error) {
    Run run;
    std::vector<double> coefficients;
    const double start = now();
    std::optional<lsdae::System> system(std::in_place, MPI_COMM_SELF, example.problem, options);
    const double assembled = now();
    try {
      const lsdae::Solution solution = system->solve();
      coefficients.assign(solution.local_coefficients().begin(), solution.local_coefficients().end());
      run.remark = fmt::format("{} solves", solution.summary().ksp->iterations);
    } catch (const lsdae::Failure& failure) {
      coefficients = coefficients_in(system->ksp(), example.problem, mesh);
      const bool is_inaccurate = std::string_view(failure.what()).find("accuracy") != std::string_view::npos;
      run.remark = is_inaccurate ? "refused: it has lost the accuracy" : failure.what();
    }
    system.reset();
    run.factor_solve_seconds = now() - assembled;
    run.total_seconds = now() - start;
    run.error = with_error ? error_of(example, mesh, coefficients) : 0;
    return run;
  };
}

}  // namespace bench
