#include <lsdae/distributed.h>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>
#include <numbers>

#include "harness/messages.hpp"
#include "parallel/petsc.hpp"

using namespace lsdae;
using detail::Owned;

namespace {

/// u' - c (u_left - 2 u + u_right) + u^3 = q on a rod, with a wave as its solution. Of several ranks, the
/// first owns nothing.
struct Rod {
  static constexpr PetscInt n = 200;
  static constexpr double c = 1000;

  Rod() {
    const detail::Comm comm(MPI_COMM_WORLD);
    const PetscInt owners = std::max(comm.size() - 1, 1);
    const PetscInt place = comm.rank() - (comm.size() - owners);
    first = std::max<PetscInt>(place, 0) * n / owners;
    count = (place + 1) * n / owners - first;
    start = detail::create_vector(comm, count);
    for (Owned<Mat>* matrix : {&by_x, &by_dx}) {
      detail::check(MatCreateAIJ(comm.get(), count, count, n, n, 3, nullptr, 2, nullptr, matrix->out()));
    }
    fill(start, [](PetscInt i) { return exact(i, 0); });
    jacobians(0, start, start, by_x, by_dx, this);
  }

  static double shape(PetscInt i) {
    return std::sin(std::numbers::pi * static_cast<double>(i + 1) / (n + 1));
  }
  static double exact(PetscInt i, double t) { return 2 * shape(i) * std::cos(4 * t); }
  /// Of the linear part.
  static double source(PetscInt i, double t) {
    return -8 * shape(i) * std::sin(4 * t) - c * (exact(i - 1, t) - 2 * exact(i, t) + exact(i + 1, t));
  }

  void fill(Vec vector, const std::function<double(PetscInt)>& value) const {
    const detail::WriteEntries entries(vector);
    for (PetscInt i = 0; i < count; ++i) {
      entries[i] = value(first + i);
    }
  }

  void assemble(Mat matrix, double coupling, const std::function<double(PetscInt)>& diagonal) const {
    for (PetscInt i = first; i < first + count; ++i) {
      for (PetscInt j = std::max<PetscInt>(i - 1, 0); j <= std::min(i + 1, n - 1); ++j) {
        detail::check(MatSetValue(matrix, i, j, i == j ? diagonal(i) : coupling, INSERT_VALUES));
      }
    }
    detail::check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    detail::check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

  static int forcing(double t, Vec q, void* context) {
    static_cast<Rod*>(context)->fill(q, [&](PetscInt i) { return source(i, t); });
    return 0;
  }

  static int residual(double t, Vec x, Vec dx, Vec f, void* context) {
    Rod& rod = *static_cast<Rod*>(context);
    {
      const detail::ReadEntries u(x);
      const detail::ReadEntries du(dx);
      rod.fill(f, [&](PetscInt i) {
        return du[i - rod.first] + std::pow(u[i - rod.first], 3) - source(i, t) - std::pow(exact(i, t), 3);
      });
    }
    rod.assemble(rod.by_x, -c, [](PetscInt) { return 2 * c; });
    return MatMultAdd(rod.by_x, x, f, f);
  }

  static int jacobians(double /*t*/, Vec x, Vec /*dx*/, Mat by_x, Mat by_dx, void* context) {
    const Rod& rod = *static_cast<Rod*>(context);
    const detail::ReadEntries u(x);
    rod.assemble(by_x, -c, [&](PetscInt i) { return 2 * c + 3 * std::pow(u[i - rod.first], 2); });
    rod.assemble(by_dx, 0, [](PetscInt) { return 1; });
    return 0;
  }

  /// Takes the place of the start.
  double error_of(Lsdae dae, double t) const {
    BOOST_REQUIRE_MESSAGE(LsdaeEvaluateVec(dae, t, start) == LSDAE_SUCCESS, LsdaeGetErrorMessage());
    const detail::ReadEntries u(start);
    double error = 0;
    for (PetscInt i = 0; i < count; ++i) {
      error = std::max(error, std::abs(u[i] - exact(first + i, t)));
    }
    return error;
  }

  PetscInt first = 0;
  PetscInt count = 0;
  Owned<Vec> start;
  Owned<Mat> by_x;
  Owned<Mat> by_dx;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(host)

BOOST_AUTO_TEST_CASE(linear_and_nonlinear_systems_are_solved_in_the_hosts_layout) {
  for (const bool is_linear : {true, false}) {
    Rod rod;
    rod.assemble(rod.by_x, -Rod::c, [](PetscInt) { return 2 * Rod::c; });
    Lsdae dae = nullptr;
    LsdaeCreate(MPI_COMM_WORLD, &dae);
    LsdaeSetInterval(dae, 0, 3);
    LsdaeSetTolerances(dae, 1e-7, 0);
    BOOST_CHECK_EQUAL(is_linear
                          ? LsdaeSetDistributedLinear(dae, rod.start, rod.by_dx, rod.by_x, Rod::forcing, &rod)
                          : LsdaeSetDistributedNonlinear(dae, rod.start, rod.by_x, rod.by_dx, Rod::residual,
                                                         Rod::jacobians, &rod),
                      LSDAE_SUCCESS);
    BOOST_CHECK_MESSAGE(LsdaeSolve(dae) == LSDAE_SUCCESS, LsdaeGetErrorMessage());
    for (const double t : {0.0, 0.77, 3.0}) {
      BOOST_CHECK_LT(rod.error_of(dae, t), 2e-7);
    }
    BOOST_CHECK_EQUAL(LsdaeEvaluateVec(dae, 4, rod.start), LSDAE_INVALID_INPUT);
    LsdaeDestroy(&dae);
  }
}

BOOST_AUTO_TEST_CASE(faults_of_the_host_end_all_ranks_alike) {
  const Rod rod;
  DistributedDae dae{.initial_values = rod.start, .derivative_matrix = rod.by_dx};
  CHECK_THROWS_WITH(make_problem(dae), InvalidInput, "both matrices");
  dae.value_matrix = rod.by_x;
  dae.forcing = [&](double /*t*/, Vec /*q*/) {
    if (rod.first + rod.count == Rod::n) {
      throw Failure("no data");
    }
  };
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, make_problem(dae)), Failure, "no data");
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, make_problem(dae), {.intervals = 4}), InvalidInput, "global fit");
  const Owned<Vec> other = detail::create_vector(detail::Comm(MPI_COMM_WORLD), 3);
  dae.initial_values = other;
  CHECK_THROWS_WITH(make_problem(dae), InvalidInput, "but 3 initial values");
}

BOOST_AUTO_TEST_SUITE_END()
