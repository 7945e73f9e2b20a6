#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>

#include "diagnosis/cases.hpp"
#include "harness/messages.hpp"
#include "solve/outcome.hpp"

using namespace lsdae;
using test::dae;

namespace {

Problem from_data(const std::string& name, const Parameters& parameters = {}) {
  return read_problem(std::string(LSDAE_TEST_DATA) + "/" + name + ".toml", parameters);
}

Solution fit(const Problem& problem, Options options = {}) {
  options.strategy = Strategy::global;
  return solve(MPI_COMM_WORLD, problem, options);
}

void check_refused(const Problem& problem, const std::string& words) {
  BOOST_TEST_INFO_SCOPE(words);
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, problem), Refusal, words);
  CHECK_THROWS_WITH(fit(problem), Refusal, words);
  BOOST_CHECK(test::contains(check(MPI_COMM_WORLD, problem).objection, words));
}

/// Two capacitors that a switch joins at t = 1.
Problem joined(const std::string& conditions) {
  return dae("0;2", "a;b;i", "a' = -a - i; b' = i; step(t - 1)*(a - b) + (1 - step(t - 1))*i = 0",
             conditions);
}

/// u'' + lambda exp(u) = 0. With lambda = theta^2 / (2 cosh^2(theta / 4)), u(1/2) = 2 log cosh(theta / 4).
Problem bratu(double lambda) {
  return dae("0;1", "u", fmt::format("u'' + {}*exp(u) = 0", lambda), "u(0) = 0; u(1) = 0");
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_global_fit_follows_growth_and_oscillation) {
  for (const char* name : {"hard/long_growth", "hard/backward_growth", "hard/growth_at_index3", "hard/valley",
                           "hard/small_oscillation", "hard/stiff_at_index2", "trust/layer_after_kink",
                           "trust/idle_axis", "trust/brief_pulse"}) {
    BOOST_TEST_INFO_SCOPE(name);
    const test::Outcome outcome(from_data(name), {.strategy = Strategy::global});
    BOOST_CHECK_MESSAGE(outcome.met, outcome.message);
    BOOST_CHECK_LE(outcome.error, 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(what_the_global_fit_cannot_verify_has_an_upper_estimate) {
  for (const auto& [name, precision] : {std::pair{"trust/brief_pulse", Precision::plain},
                                        {"trust/decay_then_regrowth", Precision::automatic},
                                        {"trust/faint_growth", Precision::plain}}) {
    BOOST_TEST_INFO_SCOPE(name);
    const test::Outcome outcome(from_data(name),
                                {.max_intervals = 300, .strategy = Strategy::global, .precision = precision});
    BOOST_CHECK(!outcome.met);
    BOOST_CHECK_LE(outcome.error, outcome.estimate);
  }
}

BOOST_AUTO_TEST_CASE(a_fast_oscillation_at_rest_need_not_be_resolved) {
  BOOST_CHECK_CLOSE(
      fit(dae("0;1", "v", "v''/1e12 + v = t", "v(0) = 0; v'(0) = 1"), {.max_intervals = 64})(0.5)[0], 0.5,
      1e-6);
}

BOOST_AUTO_TEST_CASE(a_layer_takes_far_fewer_rounds_than_halvings) {
  BOOST_CHECK_LE(fit(from_data("linear_bvp/cash18", {{"eps", "1e-9"}})).summary().rounds, 14);
}

BOOST_AUTO_TEST_CASE(extended_precision_is_taken_only_where_it_is_needed) {
  const Problem problem = read_problem("campbell_moore");
  BOOST_CHECK(fit(problem, {.rtol = 1e-6}).summary().precision == Precision::plain);
  BOOST_CHECK(fit(problem, {.degree = 20, .intervals = 4}).summary().precision == Precision::plain);
  const Solution x = fit(problem, {.rtol = 1e-14});
  const Solution given = fit(problem, {.degree = 24, .intervals = 4, .precision = Precision::extended});
  for (const Solution& solution : {x, given}) {
    BOOST_CHECK(solution.summary().precision == Precision::extended);
    const Errors errors = solution.errors(problem);
    for (std::size_t u = 0; u < errors.max.size(); ++u) {
      BOOST_CHECK_LE(errors.max[u].value(), 1e-14 * x.summary().sizes[u]);
    }
  }
  CHECK_THROWS_WITH(fit(test::both_forms(problem)[1], {.rtol = 1e-14}), ToleranceNotMet,
                    "callbacks in double");
}

BOOST_AUTO_TEST_CASE(a_tiny_unknown_is_told_an_absolute_tolerance_that_does) {
  const Problem problem = dae("0;1", "x;y;z", "x' = -x; y = exp(-t) + 1e-11*sin(t); z = y - x", "x(0) = 1");
  try {
    fit(problem, {.precision = Precision::plain});
    BOOST_ERROR("the tolerance was met");
  } catch (const ToleranceNotMet& shortfall) {
    const std::string message = shortfall.what();
    const std::size_t place = message.find("-lsdae_atol ");
    BOOST_REQUIRE_MESSAGE(place != std::string::npos, message);
    const double atol = std::stod(message.substr(message.find(' ', place)));
    BOOST_CHECK_SMALL(fit(problem, {.atol = atol, .precision = Precision::plain})(1)[2] - 1e-11 * std::sin(1),
                      atol);
    BOOST_CHECK_LT(atol, 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(a_switch_is_refused_only_if_the_solution_would_jump) {
  check_refused(joined("a(0) = 1; b(0) = 0"), "a or b would have to jump");
  check_refused(joined("a(0) = 1; b(2) = 5"), "a or b would have to jump");
  for (const char* conditions : {"a(0) = 1; b(0) = exp(-1)", "a(0) = 1; b(2) = exp(-1.5)"}) {
    BOOST_CHECK_EQUAL(check(MPI_COMM_WORLD, joined(conditions)).objection, "");
    BOOST_CHECK_CLOSE(solve(MPI_COMM_WORLD, joined(conditions))(2)[0], std::exp(-1.5), 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(a_singular_end_decides_one_condition_however_it_is_written) {
  for (const char* equation : {"t*T'' + T' = -4*t", "T'' + T'/t = -4", "(t*T')' = -4*t"}) {
    BOOST_TEST_INFO_SCOPE(equation);
    for (const char* conditions : {"T'(0) = 0; T(1) = 0", "T(0) = 1; T(1) = 0"}) {
      BOOST_CHECK_CLOSE(solve(MPI_COMM_WORLD, dae("0;1", "T", equation, conditions))(0.5)[0], 0.75, 1e-6);
    }
    check_refused(dae("0;1", "T", equation, "T(0) = 2; T(1) = 0"), "demand the value 1 in place of 2");
  }
}

BOOST_AUTO_TEST_CASE(all_rounds_of_a_solve_count_against_one_cap) {
  try {
    fit(from_data("trust/ringing_ramp"), {.max_rounds = 3});
    BOOST_ERROR("the tolerance was met");
  } catch (const ToleranceNotMet& shortfall) {
    BOOST_CHECK_EQUAL(shortfall.best().summary().rounds, 3);
  }
}

BOOST_AUTO_TEST_CASE(one_rank_alone_may_listen_to_the_progress) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int calls = 0;
  Options options;
  if (rank == 0) {
    options.progress = [&](std::string_view) { ++calls; };
  }
  const int rounds = fit(from_data("problems/layer"), options).summary().rounds;
  BOOST_CHECK_GE(calls, rank == 0 ? rounds : 0);
}

BOOST_AUTO_TEST_CASE(a_reference_solution_finds_the_layer_that_every_level_misses) {
  Problem problem = from_data("problems/layer");
  problem.exact = {};
  BOOST_CHECK_GT(converge(MPI_COMM_WORLD, problem, {}, 2).levels.back().errors.max[0].value(), 0.5);
}

BOOST_AUTO_TEST_CASE(a_nonlinear_problem_has_a_solution_before_its_fold_and_none_after) {
  const Problem problem = bratu(2 / std::pow(std::cosh(0.5), 2));
  const double middle = 2 * std::log(std::cosh(0.5));
  const Solution x = solve(MPI_COMM_WORLD, problem, {.rtol = 1e-12});
  BOOST_CHECK_SMALL(x(0.5)[0] - middle, 1e-12 * middle);
  BOOST_CHECK_EQUAL(x.summary().diagnosis.value().free_parameters.value(), 2);
  BOOST_CHECK_SMALL(solve(MPI_COMM_WORLD, problem, {.intervals = 8})(0.5)[0] - middle, 1e-9);
  BOOST_CHECK_SMALL(solve(MPI_COMM_WORLD, linearize(MPI_COMM_WORLD, problem))(0.5)[0] - middle, 1e-8);
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, bratu(4)), Failure, "fits worst");
  BOOST_CHECK_EQUAL(check(MPI_COMM_WORLD, bratu(4)).objection, "");
  CHECK_THROWS_WITH(solve_by_continuation(MPI_COMM_WORLD, bratu, 1, 4), Failure, "no further than 3.51");
}

BOOST_AUTO_TEST_CASE(nonlinear_conditions_are_counted_imposed_and_cross_checked) {
  const auto with = [](const char* conditions) { return dae("0;1", "u", "u'' = 2*u^3", conditions); };
  BOOST_CHECK_CLOSE(solve(MPI_COMM_WORLD, with("u(0) = 1; u(1)^3 = 1/8"))(0.5)[0], 1 / 1.5, 1e-6);
  CHECK_THROWS_WITH(solve(MPI_COMM_WORLD, with("u(1) = 1")), Refusal, "needs 2 conditions");
  CHECK_THROWS_WITH(fit(with("u(0) = 1; u'(0) = -1; u(1) = 0.6")), Refusal, "demand the value 0.5");
}

BOOST_AUTO_TEST_CASE(continuation_follows_a_solution_into_a_layer) {
  const auto burgers = [](double eps) {
    return dae("0;1", "u", fmt::format("{}*u'' + u*u' = 0", eps), "u(0) = 0; u(1) = 1");
  };
  BOOST_CHECK_SMALL(solve_by_continuation(MPI_COMM_WORLD, burgers, 1, 1e-4)(2e-4)[0] - std::tanh(1), 1e-8);
}
