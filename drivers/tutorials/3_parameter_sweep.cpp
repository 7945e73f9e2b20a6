// A parameter sweep: the frequency response of a low-pass filter, v' + v = cos(w t), for twelve values of w.
//
// The ranks split into teams that work independently. Only q and d depend on w, so each team factors once,
// and each frequency then costs one substitution.

#include <array>
#include <cmath>
#include <cstdio>
#include <lsdae/lsdae.hpp>

namespace {

constexpr int frequencies = 12;

/// Returns the largest error of this team's share.
double sweep(MPI_Comm team, int first, int stride) {
  lsdae::Problem filter;
  filter.end = 2;
  filter.unknowns = 1;
  filter.differentiated = 1;
  filter.derivative_matrix = {{1}};
  filter.value_matrix = {{1}};
  filter.conditions = {{.at_start = {1}}};

  // A System stays on its mesh and estimates no error, so the mesh must suit the highest frequency.
  lsdae::System system(team, filter, {.degree = 10, .intervals = 30});
  int rank = 0;
  MPI_Comm_rank(team, &rank);
  double worst = 0;
  for (int w = first; w <= frequencies; w += stride) {
    system.set_forcing([w](double t, lsdae::Values q) { q[0] = std::cos(w * t); });
    // From this value there is no transient.
    system.set_condition_values(std::array{1.0 / (1 + w * w)});
    const lsdae::Solution v = system.solve();

    const double slope = v.derivatives(std::array{2.0})[0];
    const double gain = std::hypot(v(2.0)[0], slope / w);
    worst = std::fmax(worst, std::abs(gain - 1 / std::hypot(1, w)));
    if (rank == 0) {
      std::printf("w = %2d: gain %.8f\n", w, gain);
    }
  }
  return worst;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int size = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);

  // Teams of two ranks.
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank / 2, rank, &team);
  const double error = sweep(team, 1 + rank / 2, (size + 1) / 2);
  MPI_Comm_free(&team);

  MPI_Finalize();
  return error < 1e-10 ? 0 : 1;
}
