// Solves the problem files given, and compares each unknown with its exact solution.

#include <lsdae/lsdae.hpp>

#include "harness/expect.h"

int main(int argc, char** argv) {
  EXPECT(argc > 1);
  for (const char* path : std::span(argv + 1, argc - 1)) {
    const lsdae::Problem problem = lsdae::read_problem(MPI_COMM_WORLD, path);
    const lsdae::Solution x = lsdae::solve(MPI_COMM_WORLD, problem);
    const lsdae::Errors errors = x.errors(problem);
    for (std::size_t u = 0; u < errors.max.size(); ++u) {
      EXPECT(errors.max[u] && *errors.max[u] <= 1e-8 * x.summary().sizes[u]);
    }
  }
}
