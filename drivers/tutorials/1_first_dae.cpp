// A first DAE, from callbacks: which force moves a mass on a spring along the path sin(t)?
//
//   y' - v = 0,   2 v' + 8 y - force = 0,   y = sin(t)
//
// The index is 3, and the path fixes everything, so there are no conditions. The answer is 6 sin(t).

#include <cmath>
#include <cstdio>
#include <lsdae/lsdae.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  // The form is A (Dx)' + B x = q, where Dx is the differentiated unknowns, which come first.
  lsdae::Problem problem;
  problem.end = 3;
  problem.names = {"y", "v", "force"};
  problem.unknowns = 3;
  problem.differentiated = 2;
  problem.derivative_matrix = {{1, 0}, {0, 2}, {0, 0}};
  problem.value_matrix = {{0, -1, 0}, {8, 0, -1}, {1, 0, 0}};
  problem.forcing = [](double t, lsdae::Values q) { q[2] = std::sin(t); };

  // All ranks solve together, to a relative tolerance of 1e-8. Each can then ask for any time.
  const lsdae::Solution x = lsdae::solve(MPI_COMM_WORLD, problem);
  const double force = x(1.0)[2];
  const double error = std::abs(force - 6 * std::sin(1.0));
  if (rank == 0) {
    std::printf("the force at t = 1 is %.8f, with an error of %.1e\n", force, error);
  }

  MPI_Finalize();
  return error <= 1e-8 * 6 ? 0 : 1;
}
