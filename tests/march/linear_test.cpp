#include "harness/database.hpp"
#include "harness/messages.hpp"
#include "march/marched.hpp"

using namespace lsdae;
using test::Marched;

namespace {

/// x = sin(t + sin(t)), with varying coefficients and an unknown of index 2.
constexpr const char* modulated = R"toml(
  interval = [0, 3000]
  unknowns = ["x", "y", "z", "w"]
  equations = ["x' = (1 + cos(t))*y", "y' = -(1 + cos(t))*x", "z = x", "w = z'"]
  conditions = ["x(0) = 0", "y(0) = 1"])toml";

}  // namespace

BOOST_AUTO_TEST_CASE(a_long_run_is_spread_over_the_ranks_and_reports_its_progress) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int reports = 0;
  Options options{.degree = 10};
  if (rank == ranks - 1) {
    options.progress = [&](std::string_view line) { reports += line.find("at t =") == line.npos ? 0 : 1; };
  }
  const Marched marched(modulated, options);
  marched.check(0, [](long double t) { return std::sin(t + std::sin(t)); });
  marched.check(3, [](long double t) { return (1 + std::cos(t)) * std::cos(t + std::sin(t)); });
  BOOST_CHECK(rank < ranks - 1 || reports > 0);
  BOOST_CHECK_LE(std::abs(std::ssize(marched.x->local_mesh()) - 1 - marched.x->intervals() / ranks), 1);
}

BOOST_AUTO_TEST_CASE(every_kernel_marches_alike) {
  for (const Kernel kernel : {Kernel::scalar, Kernel::baseline, Kernel::lapack}) {
    Problem problem = parse_problem(modulated);
    problem.end = 100;
    Marched(problem, {.kernel = kernel}).check(0, [](long double t) { return std::sin(t + std::sin(t)); });
  }
}

BOOST_AUTO_TEST_CASE(conditions_at_the_end_are_marched_backwards) {
  const Marched marched(R"toml(
    interval = [0, 400]
    unknowns = ["x", "z"]
    equations = ["x'' + x = step(100 - t)", "z = x'"]
    conditions = ["x(400) = sin(400)", "z(400) = cos(400)"])toml");
  marched.check(0, [](long double t) { return std::sin(t) + (t < 100 ? 1 - std::cos(t - 100) : 0); });
  marched.check(1, [](long double t) { return std::cos(t) + (t < 100 ? std::sin(t - 100) : 0); });
}

BOOST_AUTO_TEST_CASE(a_faint_mode_that_grows_while_it_rings_fast_is_followed) {
  Marched(R"toml(
    interval = [0, 30]
    unknowns = ["x", "y"]
    equations = ["x' = (x - 1) + 200*y", "y' = -200*(x - 1) + y"]
    conditions = ["x(0) = 1", "y(0) = 1e-13"])toml")
      .check(0, [](long double t) { return 1 + 1e-13L * std::exp(t) * std::sin(200 * t); });
}

BOOST_AUTO_TEST_CASE(a_burst_of_growth_in_a_callback_is_not_stepped_over) {
  // The state is at rest but for 1e-12, and the integral of the rate is 25.
  const auto rate = [](double t) {
    return 25 / (0.2 * std::sqrt(M_PI)) * std::exp(-std::pow((t - 6.1) / 0.2, 2));
  };
  const Problem problem{.end = 10,
                        .unknowns = 1,
                        .differentiated = 1,
                        .derivative_matrix = {{1}},
                        .value_matrix = [=](double t, Values b) { b(0, 0) = -rate(t); },
                        .forcing = [=](double t, Values q) { q[0] = -rate(t); },
                        .conditions = {{{1}, {}, 1 + 0x1p-40}}};
  const Marched marched(problem, {.strategy = Strategy::marching});
  const double error = marched.error(
      0, [](long double t) { return 1 + 0x1p-40L * std::exp(12.5L * std::erfc((6.1 - t) / 0.2)); });
  // The last bit of the data is 2e-4 of the mode, so the tolerance is out of reach.
  BOOST_CHECK(!marched.message.empty());
  BOOST_CHECK_LE(error, marched.x->summary().estimate[0]);
  BOOST_CHECK_LE(error, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_layer_that_only_a_derivative_shows_is_resolved) {
  const Marched marched(R"toml(
    interval = [0, 1]
    unknowns = ["x", "z"]
    equations = ["x' = -1e9*(x - sin(t)) + cos(t)", "z = x'"]
    conditions = ["x(0) = 1e-15"])toml");
  marched.check(1, [](long double t) { return std::cos(t) - 1e-6L * std::exp(-1e9L * t); });
}

BOOST_AUTO_TEST_CASE(a_valley_of_270_orders_is_followed) {
  Marched(R"toml(
    interval = [0, 50]
    unknowns = ["x"]
    equations = ["x' = (2*t - 50)*x"]
    conditions = ["x(0) = 1"])toml")
      .check(0, [](long double t) { return std::exp(t * (t - 50)); });
}

BOOST_AUTO_TEST_CASE(a_mode_at_rest_that_no_march_could_follow_ends_it_early) {
  const Marched marched(R"toml(
    interval = [0, 1]
    unknowns = ["x", "y"]
    equations = ["x' = 1e9*x", "y' = 1"]
    conditions = ["x(0) = 0", "y(0) = 0"])toml",
                        {.strategy = Strategy::marching});
  BOOST_CHECK(test::contains(marched.message, "cap"));
  BOOST_CHECK_LE(marched.x->intervals(), 1000);
}

BOOST_AUTO_TEST_CASE(a_solution_that_overflows_is_kept_up_to_there) {
  const Marched marched(R"toml(
    interval = [0, 1000]
    unknowns = ["x"]
    equations = ["x' = x"]
    conditions = ["x(0) = 1"])toml");
  BOOST_CHECK(test::contains(marched.message, "overflows"));
  BOOST_CHECK(marched.x->end() > 670 && marched.x->end() < 710);
  BOOST_CHECK_LE(marched.error(0, [](long double t) { return std::exp(t); }), 1e-6);
}

BOOST_AUTO_TEST_CASE(a_callback_that_fails_within_a_shared_run_fails_on_all_ranks) {
  const Problem problem{.end = 3000,
                        .unknowns = 1,
                        .differentiated = 1,
                        .derivative_matrix = {{1}},
                        .forcing =
                            [](double t, Values q) {
                              if (t > 2000 && t < 2010) {
                                throw std::runtime_error("no data");
                              }
                              q[0] = std::sin(t);
                            },
                        .conditions = {{{1}, {}, 0}}};
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, problem), Failure, "no data");
}

BOOST_AUTO_TEST_CASE(the_options_choose_the_strategy) {
  const Problem problem = read_problem("hessenberg2");
  const auto strategy = [&](const Options& options) {
    return solve(MPI_COMM_WORLD, problem, options).summary().strategy;
  };
  for (const Options& options : {Options{}, {.degree = 9}, {.check = false}}) {
    BOOST_CHECK(strategy(options) == Strategy::marching);
  }
  for (const Options& options : {Options{.strategy = Strategy::global},
                                 {.rtol = 1e-6, .intervals = 4},
                                 {.rtol = 1e-4, .degree = 3},
                                 {.nodes = Nodes::radau}}) {
    BOOST_CHECK(strategy(options) == Strategy::global);
  }
  CHECK_THROWS_WITH(strategy({.nodes = Nodes::radau, .strategy = Strategy::marching}), InvalidInput,
                    "-lsdae_nodes");
  CHECK_THROWS_WITH(strategy({.intervals = 4, .strategy = Strategy::marching}), InvalidInput,
                    "-lsdae_intervals");
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, read_problem(LSDAE_TEST_DATA "/problems/two_point.toml"),
                          {.strategy = Strategy::marching}),
                    InvalidInput, "one end");
  const test::Database database("-lsdae_ksp_type gmres");
  BOOST_CHECK(strategy({}) == Strategy::global);
}
