// A nonlinear DAE of index 3, as it is written: a pendulum of length 1 in Cartesian coordinates.
//
//   x' = u,   y' = v,   u' = -pull x,   v' = -pull y - g,   x^2 + y^2 = 1
//
// It starts level and at rest. Nobody reduces the index, or works out the pull at the start.

#include <cmath>
#include <iostream>
#include <lsdae/lsdae.hpp>
#include <numbers>

namespace {

constexpr double gravity = 9.81;
enum Unknown { x, y, u, v, pull };

/// The callback works in Extended, so that the solver may use all digits. With double, std::span<const
/// double> and lsdae::Values in its place, it can be assigned to `Problem::residual` directly.
void equations(lsdae::Extended /*t*/, std::span<const lsdae::Extended> z, std::span<const lsdae::Extended> dz,
               lsdae::ExtendedValues f) {
  f[0] = dz[x] - z[u];
  f[1] = dz[y] - z[v];
  f[2] = dz[u] + z[pull] * z[x];
  f[3] = dz[v] + z[pull] * z[y] + gravity;
  f[4] = z[x] * z[x] + z[y] * z[y] - 1;
}

lsdae::Problem pendulum(double duration) {
  lsdae::Problem problem;
  problem.end = duration;
  problem.names = {"x", "y", "u", "v", "pull"};
  problem.unknowns = 5;
  problem.differentiated = 4;
  // Without a second callback for the Jacobians, they come from differences.
  problem.residual = lsdae::ResidualFunction::extended(equations);
  // The height and the vertical speed are free. The guess chooses the side.
  problem.conditions = {{.at_start = {0, 1, 0, 0, 0}}, {.at_start = {0, 0, 0, 1, 0}}};
  problem.guess = lsdae::MatrixFunction::constant({1, 0, 0, 0, 0});
  return problem;
}

}  // namespace

int main() {
  // The time to the lowest point is an elliptic integral, and there the rod pulls with three times the
  // weight.
  const double quarter_period = std::pow(std::tgamma(0.25), 2) / (4 * std::sqrt(std::numbers::pi * gravity));
  const lsdae::Solution swing = lsdae::solve(MPI_COMM_WORLD, pendulum(2 * quarter_period));
  const double force = swing(quarter_period)[pull];
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) {
    std::cout << "at the lowest point the pull is " << force / gravity << " times the weight\n";
  }
  return std::abs(force / (3 * gravity) - 1) <= 1e-8 ? 0 : 1;
}
