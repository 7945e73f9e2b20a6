// A boundary-value problem to a tolerance: heat carried by a fast flow towards a hot wall.
//
//   0.001 u'' = u',   u(0) = 0,   u(1) = 1
//
// The solver finds the thin layer at the wall by itself. Try -lsdae_rtol 1e-4 -lsdae_monitor.

#include <cmath>
#include <lsdae/lsdae.hpp>

namespace {

constexpr double diffusion = 0.001;

lsdae::Problem heated_flow() {
  lsdae::Problem problem;
  problem.names = {"u", "slope"};
  problem.unknowns = 2;
  problem.differentiated = 2;
  problem.derivative_matrix = {{1, 0}, {0, diffusion}};
  problem.value_matrix = {{0, -1}, {0, -1}};
  // Each condition has factors on the unknowns at the start, at the end, or both.
  problem.conditions = {{.at_start = {1, 0}, .value = 0}, {.at_end = {1, 0}, .value = 1}};
  // Only `errors` below reads this.
  problem.exact = [](double t, lsdae::Values x) {
    x[0] = std::exp((t - 1) / diffusion);
    x[1] = x[0] / diffusion;
  };
  return problem;
}

/// Prints the errors of u, and says whether the tolerance holds.
bool report(const lsdae::Solution& x, const lsdae::Problem& problem, double rtol) {
  const double error = *x.errors(problem).max[0];
  static_cast<void>(PetscPrintf(PETSC_COMM_WORLD, "degree %d on %d intervals: error %.1e, estimated %.1e\n",
                                x.degree(), static_cast<int>(x.intervals()), error, x.summary().estimate[0]));
  return error <= rtol;
}

}  // namespace

int main(int argc, char** argv) {
  // Starting PETSc ourselves lets the command line reach the options.
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  const lsdae::Problem problem = heated_flow();
  bool met = false;
  try {
    const lsdae::Options options = lsdae::read_options(PETSC_COMM_WORLD, {.rtol = 1e-10});
    met = report(lsdae::solve(PETSC_COMM_WORLD, problem, options), problem, *options.rtol);
  } catch (const lsdae::ToleranceNotMet& shortfall) {
    // The best solution is not lost.
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\n", shortfall.what()));
    report(shortfall.best(), problem, 0);
  } catch (const lsdae::LocalFailure& error) {
    // Only this rank knows of it.
    SETERRABORT(PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", error.what());
  } catch (const lsdae::Error& error) {
    // All ranks get any other error alike.
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\n", error.what()));
  }
  PetscCall(PetscFinalize());
  return met ? 0 : 1;
}
