// Conditioning and the choice of basis, for a DAE of index 3.
//
// Each basis spans the same polynomials, so all give the same solution but for rounding. They differ in the
// condition number, which bounds how much rounding can matter.

#include <cstdio>
#include <lsdae/lsdae.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  const lsdae::Problem problem = lsdae::read_problem(MPI_COMM_WORLD, "index3");
  const auto kappa = [&](lsdae::Basis basis, int intervals) {
    const lsdae::Options options{.degree = 10, .intervals = intervals, .basis = basis};
    const lsdae::Conditioning found = lsdae::conditioning(MPI_COMM_WORLD, problem, options);
    const double error = *lsdae::solve(MPI_COMM_WORLD, problem, options).errors(problem).h1;
    if (rank == 0) {
      std::printf("%-20s n = %2d: kappa %.1e, up to %4.1f digits lost, error %.1e\n",
                  std::string(lsdae::name(basis)).c_str(), intervals, found.restricted.kappa,
                  found.digits_lost.solution, error);
    }
    return found.restricted.kappa;
  };

  // At index 3, half the step size makes the condition number about four times as large.
  const double coarse = kappa(lsdae::Basis::legendre, 10);
  const double growth = kappa(lsdae::Basis::legendre, 20) / coarse;
  // Interpolation at equally spaced points is a poor basis at a high degree.
  const double penalty = kappa(lsdae::Basis::runge_kutta_uniform, 10) / coarse;

  MPI_Finalize();
  return growth > 3 && growth < 5 && penalty > 1 ? 0 : 1;
}
