#include <boost/test/unit_test.hpp>
#include <limits>
#include <lsdae/projection.hpp>

#include "space/examples.hpp"
#include "space/solution_data.hpp"

using namespace lsdae;
using namespace lsdae::test;

namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr std::array kinds{Projection::euclidean, Projection::l2, Projection::h1};

double product(Projection kind, const Solution& x, const Solution& y) {
  return kind == Projection::euclidean ? coefficient_product(x, y)
                                       : inner_product(x, y, kind == Projection::l2 ? Norm::l2 : Norm::h1);
}

double size(Projection kind, const Solution& x) { return std::sqrt(product(kind, x, x)); }

/// The three properties that define an orthogonal projection.
void check_projection(const Representation& map, Projection kind, double tolerance) {
  const Solution x = scrambled(map);
  const Solution projected = project(x, kind);
  BOOST_CHECK_LE(projected.max_jump(), tolerance * x.max_jump());
  BOOST_CHECK_LE(size(kind, difference(project(projected, kind), projected)), tolerance * size(kind, x));
  for (const Projection other : kinds) {
    const Solution continuous = project(scrambled(map, 1), other);
    BOOST_CHECK_LE(std::abs(product(kind, difference(x, projected), continuous)),
                   tolerance * size(kind, x) * size(kind, continuous));
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(projections)

BOOST_AUTO_TEST_CASE(the_step_function_keeps_only_jumps_of_a_few_rounding_units) {
  double worst = 0;
  for (const Basis basis : well_conditioned_bases) {
    for (const int degree : {3, 5, 10, 20}) {
      for (const int intervals : {10, 20, 40, 80, 160, 320}) {
        const auto experiment =
            project_step_function(MPI_COMM_WORLD, {.degree = degree, .intervals = intervals, .basis = basis});
        BOOST_CHECK_CLOSE_FRACTION(experiment.step.max_jump(), 1.0, 4 * epsilon);
        for (const auto& outcome : experiment.outcomes) {
          worst = std::max(worst, outcome.max_jump);
          BOOST_CHECK_LE(experiment.outcomes[1].distance_l2, outcome.distance_l2);
          BOOST_CHECK_LE(experiment.outcomes[2].distance_h1, outcome.distance_h1);
        }
      }
    }
  }
  BOOST_TEST_MESSAGE("the largest jump in rounding units: " << worst / epsilon);
  BOOST_CHECK_LE(worst, 16 * epsilon);
}

BOOST_AUTO_TEST_CASE(two_linear_pieces_meet_halfway) {
  // By symmetry both ends move by 1/2. The least linear function with that end value has the squared norm h
  // / 16.
  const auto experiment = project_step_function(MPI_COMM_WORLD, {.degree = 1, .intervals = 2});
  BOOST_CHECK_CLOSE_FRACTION(experiment.step(0.25)[0], 1.0, 1e-15);
  BOOST_CHECK_CLOSE_FRACTION(experiment.outcomes[1].projected(0.5)[0], 0.5, 1e-14);
  BOOST_CHECK_CLOSE_FRACTION(experiment.outcomes[1].distance_l2, 0.25, 1e-14);
  BOOST_CHECK_EQUAL(project_step_function(MPI_COMM_WORLD).step.intervals(), 10);
}

BOOST_AUTO_TEST_CASE(each_is_idempotent_and_orthogonal_in_its_own_inner_product) {
  for (const Projection kind : kinds) {
    for (const Basis basis : well_conditioned_bases) {
      for (const int degree : {1, 2, 5, 20}) {
        check_projection(map_of(3, 2, {.degree = degree, .mesh = uneven_mesh, .basis = basis}), kind, 1e-13);
      }
    }
    check_projection(map_of(2, 2, {.degree = 4, .intervals = 2}), kind, 1e-13);
    check_projection(map_of(1, 1, {.degree = 10, .intervals = 7, .basis = Basis::runge_kutta_uniform}), kind,
                     1e-12);
    const Problem long_interval{.end = 1e4, .unknowns = 1, .differentiated = 1};
    check_projection({MPI_COMM_WORLD, long_interval, {.degree = 6, .intervals = 9}}, kind, 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(fine_and_graded_meshes_cost_no_accuracy) {
  const std::vector<double> graded{0, 1e-18, 1e-12, 1e-6, 0.3, 0.3 + 1e-13, 0.6, 0.6 + 1e-9, 1};
  for (const Projection kind : kinds) {
    check_projection(map_of(1, 1, {.degree = 3, .mesh = graded}), kind, 1e-12);
    check_projection(map_of(1, 1, {.degree = 2, .intervals = 50'000}), kind, 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(the_h1_projection_of_one_step_is_a_hyperbolic_cosine) {
  // The change solves u'' = u on both halves, with u' = 0 at the ends, and is 1/2 at the step.
  const Solution step = map_of(1, 1, {.degree = 3, .intervals = 100'000}).interpolate([](double t, Values x) {
    x[0] = t < 0.5 ? 0 : 1;
  });
  const Solution projected = project(step, Projection::h1);
  BOOST_CHECK_LE(projected.max_jump(), 4 * epsilon);
  for (const double t : {0.0, 0.2, 0.5}) {
    // The interpolated step has a rounding error on each interval, and they add up.
    BOOST_CHECK_CLOSE_FRACTION(projected(t)[0], 0.5 * std::cosh(t) / std::cosh(0.5), 1e5 * epsilon);
  }
}

BOOST_AUTO_TEST_CASE(l2_and_h1_give_the_same_function_in_every_basis_and_on_one_rank) {
  const MatrixFunction rough = [](double t, Values x) {
    x[0] = std::floor(10 * t) * std::cos(9 * t);
    x[1] = t < 0.4 ? t : -1;
  };
  for (const Projection kind : {Projection::l2, Projection::h1}) {
    const Options options{.degree = 8, .mesh = uneven_mesh};
    const Solution alone = project(map_of(2, 1, options, MPI_COMM_SELF).interpolate(rough), kind);
    const Solution reference = project(map_of(2, 1, options).interpolate(rough), kind);
    for (const double t : uneven_mesh) {
      BOOST_CHECK_SMALL(reference(t)[0] - alone(t)[0], 1e-13);
    }
    for (const Basis basis :
         {Basis::modified_legendre, Basis::chebyshev, Basis::runge_kutta, Basis::runge_kutta_uniform}) {
      const Representation map = map_of(2, 1, {.degree = 8, .mesh = uneven_mesh, .basis = basis});
      BOOST_CHECK_LE(distance(project(map.interpolate(rough), kind), reference, Norm::h1),
                     1e-12 * reference.norm(Norm::h1));
    }
  }
}

BOOST_AUTO_TEST_CASE(all_else_stays_as_it_is) {
  detail::SolutionData data =
      detail::SolutionData::of(scrambled(map_of(2, 1, {.degree = 3, .intervals = 5})));
  data.summary.rounds = 7;
  const Solution x = detail::SolutionData::wrap(data);
  for (const Projection kind : kinds) {
    BOOST_CHECK_EQUAL(project(x, kind).summary().rounds, 7);
    BOOST_CHECK_EQUAL(project(x, kind)(0.3)[1], x(0.3)[1]);
    for (const Solution& unconstrained :
         {scrambled(map_of(2, 0, {.intervals = 4})), scrambled(map_of(2, 2, {.intervals = 1}))}) {
      BOOST_CHECK_EQUAL(distance(project(unconstrained, kind), unconstrained, Norm::h1), 0);
    }
  }
  BOOST_CHECK_EQUAL(project(x, Projection::none).max_jump(), x.max_jump());
}

BOOST_AUTO_TEST_SUITE_END()
