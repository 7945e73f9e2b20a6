#include <boost/test/unit_test.hpp>
#include <limits>
#include <lsdae/error.hpp>
#include <lsdae/projection.hpp>
#include <numbers>

#include "harness/messages.hpp"
#include "space/constraints.hpp"
#include "space/examples.hpp"
#include "space/norms.hpp"
#include "space/solution_data.hpp"
#include "support/decompositions.hpp"

using namespace lsdae;
using namespace lsdae::test;
using detail::Matrix;

namespace {

detail::Comm world() { return detail::Comm(MPI_COMM_WORLD); }

/// Checks this rank's part of the mesh against all its points.
void check_mesh(const std::vector<double>& breakpoints, const Options& options,
                const std::vector<double>& expected) {
  const auto mesh = detail::Mesh::given(world(), {.unknowns = 1, .breakpoints = breakpoints}, options);
  BOOST_REQUIRE_EQUAL(mesh.intervals() + 1, std::ssize(expected));
  BOOST_CHECK_EQUAL(world().count(mesh.local_intervals()), mesh.intervals());
  for (std::size_t i = 0; i < mesh.points().size(); ++i) {
    BOOST_CHECK_EQUAL(mesh.points()[i], expected[mesh.first_local() + i]);
  }
}

const MatrixFunction cubic_and_parabola = [](double t, Values x) {
  x[0] = t * t * t;
  x[1] = 1 - t * t;
};

/// The Gram matrix of all basis functions, from the inner product on one rank.
Matrix gram_matrix(const Representation& map, Norm kind) {
  const int size = static_cast<int>(map.local_size());
  const Matrix units = Matrix::identity(size);
  Matrix gram(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      gram(i, j) = inner_product(map(units.row(i)), map(units.row(j)), kind);
    }
  }
  return gram;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(mesh)

BOOST_AUTO_TEST_CASE(breakpoints_join_a_uniform_mesh) {
  check_mesh({}, {.intervals = 4}, {0, 0.25, 0.5, 0.75, 1});
  check_mesh({0.9, 0.1, 0.2, 0.5, 0.1, 0, 1}, {.intervals = 4}, {0, 0.1, 0.2, 0.25, 0.5, 0.75, 0.9, 1});
  check_mesh({0.3}, {.intervals = 1}, {0, 0.3, 1});
}

BOOST_AUTO_TEST_CASE(breakpoints_join_a_given_mesh) {
  check_mesh({0.05, 0.4, 0.99}, {.mesh = {0, 0.1, 0.4, 1}}, {0, 0.05, 0.1, 0.4, 0.99, 1});
}

BOOST_AUTO_TEST_CASE(a_point_within_rounding_moves_to_the_breakpoint) {
  check_mesh({0.5 + 1e-15}, {.intervals = 2}, {0, 0.5 + 1e-15, 1});
  check_mesh({0.5 - 1e-12, 0.5 - 1e-13}, {.intervals = 2}, {0, 0.5 - 1e-12, 0.5 - 1e-13, 1});
}

BOOST_AUTO_TEST_CASE(a_mesh_must_be_given_and_span_the_problem) {
  CHECK_THROWS_WITH(map_of(1, 1, {.mesh = {0, 0.5, 2}}), InvalidInput, "must run from 0 to 1");
  CHECK_THROWS_WITH(map_of(1, 1, {}), InvalidInput, "needs a mesh");
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE(functions)

BOOST_AUTO_TEST_CASE(any_rank_gets_values_and_derivatives_also_with_more_ranks_than_intervals) {
  const int rank = world().rank();
  const std::vector<double> times =
      rank == 1 ? std::vector<double>{} : std::vector{1.0, 0.01 * rank, 0.4, 0.77};
  for (const Basis basis : well_conditioned_bases) {
    for (const std::vector<double>& points : {uneven_mesh, {0, 1}, {0, 0.4, 1}}) {
      const Solution x =
          map_of(2, 1, {.degree = 3, .mesh = points, .basis = basis}).interpolate(cubic_and_parabola);
      const std::vector<double> values = x.values(times);
      const std::vector<double> slopes = x.derivatives(times);
      BOOST_REQUIRE_EQUAL(values.size(), 2 * times.size());
      for (std::size_t i = 0; i < times.size(); ++i) {
        const double t = times[i];
        BOOST_CHECK_SMALL(std::hypot(values[2 * i] - t * t * t, values[2 * i + 1] - 1 + t * t), 1e-14);
        BOOST_CHECK_SMALL(std::hypot(slopes[2 * i] - 3 * t * t, slopes[2 * i + 1] + 2 * t), 1e-12);
      }
      BOOST_CHECK_SMALL(x.max_jump(), 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_bad_time_on_one_rank_is_refused_on_all) {
  const Solution x = scrambled(map_of(1, 1, {.intervals = 4}));
  CHECK_THROWS_WITH(static_cast<void>(x(world().rank() == 0 ? 1.5 : 0.5)), InvalidInput, "outside");
}

BOOST_AUTO_TEST_CASE(jumps_are_the_left_limit_less_the_value) {
  const Solution stairs = map_of(2, 2, {.degree = 2, .intervals = 4}).interpolate([](double t, Values x) {
    x[0] = std::floor(4 * t);
    x[1] = -3 * x[0];
  });
  BOOST_CHECK_CLOSE_FRACTION(stairs(0.5)[0], 2.0, 1e-14);
  BOOST_CHECK_CLOSE_FRACTION(stairs(1)[0], 3.0, 1e-14);
  BOOST_CHECK_CLOSE_FRACTION(stairs.max_jump(), 3.0, 1e-14);
  const std::vector<double> jumps = local_jumps(stairs);
  BOOST_CHECK_EQUAL(world().count(std::ssize(jumps)), 6);
  for (std::size_t i = 0; i < jumps.size(); ++i) {
    BOOST_CHECK_CLOSE_FRACTION(jumps[i], i % 2 == 0 ? -1.0 : 3.0, 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(the_constraints_agree_with_their_transpose_and_their_matrix) {
  for (const std::vector<double>& points : {uneven_mesh, {0, 0.4, 1}}) {
    const Solution x = scrambled(map_of(3, 2, {.degree = 4, .mesh = points, .basis = Basis::chebyshev}));
    const detail::Space& space = *detail::SolutionData::of(x).space;
    const std::vector<double> jumps = local_jumps(x);
    std::vector<double> back(space.local_size());
    add_transposed_constraints(space, jumps, back);
    BOOST_CHECK_CLOSE_FRACTION(world().sum(detail::dot(back, x.local_coefficients())),
                               world().sum(detail::dot(jumps, jumps)), 1e-13);

    const auto matrix = create_aij(world(), constraint_rows(space), space.local_size());
    const auto in = create_vector(world(), space.local_size());
    const auto out = create_vector(world(), jumps.size());
    std::ranges::copy(x.local_coefficients(), detail::WriteEntries(in).begin());
    detail::check(MatMult(matrix, in, out));
    const detail::ReadEntries product(out);
    for (std::size_t i = 0; i < jumps.size(); ++i) {
      BOOST_CHECK_SMALL(product[i] - jumps[i], 1e-15);
    }
  }
}

BOOST_AUTO_TEST_CASE(norms_inner_products_and_errors_are_the_integrals) {
  for (const Basis basis : well_conditioned_bases) {
    const Representation map = map_of(2, 1, {.degree = 3, .mesh = uneven_mesh, .basis = basis});
    const Solution x = map.interpolate(cubic_and_parabola);
    const Solution y = map_of(2, 1, {.degree = 3, .mesh = uneven_mesh}).interpolate([](double t, Values v) {
      v[0] = v[1] = t;
    });
    const double l2 = std::sqrt(1.0 / 7 + 8.0 / 15);
    const double h1 = std::sqrt(l2 * l2 + 9.0 / 5);
    BOOST_CHECK_CLOSE_FRACTION(x.norm(Norm::l2), l2, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(x.norm(Norm::h1), h1, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(inner_product(x, y, Norm::l2), 0.45, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(inner_product(x, y, Norm::h1), 1.45, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(distance(x, y, Norm::l2), std::sqrt(l2 * l2 - 0.9 + 2.0 / 3), 1e-13);

    const MatrixFunction zero = [](double, Values) {};
    const Errors errors =
        x.errors({.unknowns = 2, .differentiated = 1, .exact = zero, .exact_derivative = zero});
    BOOST_CHECK_CLOSE_FRACTION(errors.l2.value(), l2, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(errors.h1.value(), h1, 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(errors.max[0].value(), 1.0, 1e-13);
  }
}

BOOST_AUTO_TEST_SUITE_END()
BOOST_AUTO_TEST_SUITE(representation)

BOOST_AUTO_TEST_CASE(interpolation_inverts_the_map) {
  for (const Basis basis : well_conditioned_bases) {
    for (const int k : {0, 1, 2}) {
      const Options options{.degree = 6, .intervals = 70, .basis = basis};
      const Solution whole = scrambled(map_of(2, k, options, MPI_COMM_SELF));
      const Representation map = map_of(2, k, options);
      const Solution error =
          difference(map.interpolate([&](double t, Values x) { std::ranges::copy(whole(t), x.data()); }),
                     scrambled(map));
      // The times are rounded, which the 70 intervals and the derivative amplify.
      BOOST_CHECK_SMALL(std::sqrt(coefficient_product(error, error)), 1e-10);
    }
  }
}

BOOST_AUTO_TEST_CASE(its_norms_are_those_of_the_gram_matrix_on_uneven_meshes) {
  const Problem shape{.end = 4, .unknowns = 2};
  for (const Basis basis : {Basis::legendre, Basis::modified_legendre, Basis::runge_kutta_uniform}) {
    for (const int k : {0, 1, 2}) {
      Problem problem = shape;
      problem.differentiated = k;
      const Options options{.degree = 3, .mesh = {0, 0.7, 3.8, 4}, .basis = basis};
      for (const Norm kind : {Norm::l2, Norm::h1}) {
        const auto squares = singular_values(gram_matrix({MPI_COMM_SELF, problem, options}, kind));
        const SingularValues values = Representation(MPI_COMM_WORLD, problem, options).singular_values(kind);
        BOOST_CHECK_CLOSE_FRACTION(values.sigma_max, std::sqrt(squares.front()), 1e-12);
        BOOST_CHECK_CLOSE_FRACTION(values.sigma_min, std::sqrt(squares.back()), 1e-9);
        BOOST_CHECK_EQUAL(values.kappa, values.sigma_max / values.sigma_min);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(its_norms_have_closed_forms) {
  for (const int n : {3, 5, 10, 20}) {
    const auto legendre = map_of(1, 0, {.degree = n, .intervals = 1}).singular_values(Norm::l2);
    BOOST_CHECK_CLOSE_FRACTION(legendre.sigma_min, 1 / std::sqrt(2 * n - 1), 1e-13);
    BOOST_CHECK_CLOSE_FRACTION(legendre.sigma_max, 1.0, 1e-13);

    const Options modified{.degree = n, .intervals = 1, .basis = Basis::modified_legendre};
    const auto plain = map_of(1, 0, modified).singular_values(Norm::l2);
    BOOST_CHECK_GE(plain.sigma_min, 1 / std::sqrt(2 - 2 * std::cos(n * std::numbers::pi / (n + 2))));
    BOOST_CHECK_LE(plain.sigma_max, std::sqrt(2.0 * n * (n + 1) * (n + 2) / 3));
    const auto integrated = map_of(1, 1, modified).singular_values(Norm::l2);
    BOOST_CHECK_GE(integrated.sigma_min, 1 / std::sqrt(n * n + 4 * n + 2));
    BOOST_CHECK_LT(integrated.sigma_min, 1 / std::sqrt(2 * n + 1));
    BOOST_CHECK_LE(integrated.sigma_max, std::sqrt(n + 2));
  }
  // On a short interval, the constant has the least H1 norm.
  for (const Basis basis : well_conditioned_bases) {
    const auto sliver = map_of(2, 1, {.mesh = {0, 1e-20, 1}, .basis = basis}).singular_values(Norm::h1);
    BOOST_CHECK_CLOSE_FRACTION(sliver.sigma_min, 1e-30, 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(jumps_stay_below_their_bound) {
  for (const Basis basis : well_conditioned_bases) {
    for (const double end : {0.01, 1.0, 50.0}) {
      const Representation map(MPI_COMM_WORLD, {.end = end, .unknowns = 1, .differentiated = 1},
                               {.degree = 5, .mesh = {0, 0.3 * end, end}, .basis = basis});
      // With one constraint, what the Euclidean projection removes has the largest jump for its size.
      const Solution x = scrambled(map);
      const Solution worst = difference(x, project(x, Projection::euclidean));
      BOOST_CHECK_LE(worst.max_jump(), map.jump_bound(std::sqrt(coefficient_product(worst, worst))));
    }
  }
  BOOST_CHECK_CLOSE_FRACTION(map_of(1, 1.0, {.intervals = 1000}).jump_bound(1), std::sqrt(8), 1e-6);
}

BOOST_AUTO_TEST_CASE(bad_input_on_one_rank_is_refused_on_all) {
  const Representation map = map_of(1, 1, {.intervals = 4});
  const bool first = world().rank() == 0;
  std::vector<double> coefficients(map.local_size() + (first ? 1 : 0));
  CHECK_THROWS_WITH(static_cast<void>(map(coefficients)), InvalidInput, "rank 0 passed");
  coefficients.assign(map.local_size(), first ? std::numeric_limits<double>::infinity() : 0);
  CHECK_THROWS_WITH(static_cast<void>(map(coefficients)), InvalidInput, "must be finite");
  CHECK_THROWS_WITH(static_cast<void>(map.interpolate([](double t, Values x) { x[0] = std::sqrt(0.9 - t); })),
                    InvalidInput, "the interpolated function");
  CHECK_THROWS_WITH(static_cast<void>(map.jump_bound(-1)), InvalidInput, "must be a norm");
  CHECK_THROWS_WITH(distance(scrambled(map), scrambled(map_of(1, 1, {.intervals = 5})), Norm::l2),
                    InvalidInput, "differ in their mesh");
}

BOOST_AUTO_TEST_SUITE_END()
