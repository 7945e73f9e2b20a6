#include <boost/test/unit_test.hpp>
#include <cmath>
#include <filesystem>
#include <lsdae/lsdae.hpp>
#include <set>

#include "harness/database.hpp"
#include "harness/messages.hpp"
#include "solve/outcome.hpp"

using namespace lsdae;
using test::Outcome;

namespace {

std::set<std::string> files_in(const std::string& folder) {
  std::set<std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(std::string(LSDAE_TEST_DATA) + "/" + folder)) {
    files.insert(entry.path().string());
  }
  return files;
}

Problem from_data(const std::string& name) {
  return read_problem(std::string(LSDAE_TEST_DATA) + "/" + name + ".toml");
}

void check_met(const Problem& problem, const Options& options) {
  const Outcome outcome(problem, options);
  BOOST_CHECK_MESSAGE(outcome.met, outcome.message);
  BOOST_CHECK_LE(outcome.error, options.rtol.value_or(1e-8));
  BOOST_CHECK_LE(outcome.error, outcome.estimate);
}

/// x' = q on [0, 1] from x(0) = 0, by callbacks that say nothing of q's shape.
Problem integral(double (*integrand)(double), double (*antiderivative)(double)) {
  return {.unknowns = 1,
          .differentiated = 1,
          .derivative_matrix = {{1}},
          .forcing = [=](double t, Values q) { q[0] = integrand(t); },
          .conditions = {{{1}, {}, 0}},
          .exact = [=](double t, Values x) { x[0] = antiderivative(t); }};
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_file_is_solved_or_refused_as_its_name_says) {
  for (const char* folder : {"problems", "hard"}) {
    for (const std::string& file : files_in(folder)) {
      BOOST_TEST_INFO_SCOPE(file);
      const Problem problem = read_problem(file);
      if (problem.name.starts_with("refuse_")) {
        BOOST_CHECK_THROW(solve(MPI_COMM_WORLD, problem), Refusal);
        BOOST_CHECK_THROW(solve(MPI_COMM_WORLD, problem, {.intervals = 10}), Refusal);
        BOOST_CHECK(!check(MPI_COMM_WORLD, problem).objection.empty());
      } else if (problem.name.starts_with("unreachable_")) {
        const Outcome outcome(problem, {.rtol = 1e-7, .max_intervals = 300});
        BOOST_CHECK(!outcome.met);
        BOOST_CHECK_LE(outcome.error, outcome.estimate);
      } else {
        check_met(problem, {.rtol = 1e-7});
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_built_in_examples_meet_nine_digits) {
  for (const char* name : {"index3", "hessenberg2", "campbell_moore"}) {
    BOOST_TEST_INFO_SCOPE(name);
    check_met(read_problem(name), {.rtol = 1e-9});
  }
}

BOOST_AUTO_TEST_CASE(a_tolerance_is_met_with_any_choice_of_discretization) {
  const Problem problem = read_problem("hessenberg2");
  for (const Options& options : {Options{.rtol = 1e-6, .degree = 3},
                                 {.rtol = 1e-9, .mesh = {0, 0.01, 0.3, 1}},
                                 {.basis = Basis::runge_kutta, .nodes = Nodes::lobatto},
                                 {.basis = Basis::runge_kutta_uniform, .functional = Functional::collocation},
                                 {.nodes = Nodes::uniform, .functional = Functional::quadrature},
                                 {.node_count = 12, .projection = Projection::h1},
                                 {.check = false, .kkt_alpha = 0.01}}) {
    check_met(problem, options);
  }
  BOOST_CHECK_EQUAL(solve(MPI_COMM_WORLD, problem, {.rtol = 1e-6, .degree = 3}).degree(), 3);
  BOOST_CHECK(solve(MPI_COMM_WORLD, problem, {.basis = Basis::chebyshev}).basis() == Basis::chebyshev);
}

BOOST_AUTO_TEST_CASE(an_absolute_tolerance_alone_bounds_the_error) {
  const Problem problem = from_data("problems/growth");
  const Errors errors = solve(MPI_COMM_WORLD, problem, {.rtol = 0, .atol = 1e3}).errors(problem);
  BOOST_CHECK_LE(errors.max[0].value(), 1e3);
}

BOOST_AUTO_TEST_CASE(callbacks_need_not_announce_pulses_jumps_or_singularities) {
  check_met(integral([](double t) { return std::exp(-std::pow((t - 0.37) / 5e-4, 2)); },
                     [](double t) { return 2.5e-4 * std::sqrt(M_PI) * std::erfc((0.37 - t) / 5e-4); }),
            {});
  // Between the last node of an interval and its end.
  check_met(integral([](double t) { return t < 0.4999 ? 1.0 : 3.0; },
                     [](double t) { return t + 2 * std::max(t - 0.4999, 0.0); }),
            {.rtol = 1e-7});
  check_met(integral([](double t) { return 0.5 / std::sqrt(t); }, [](double t) { return std::sqrt(t); }),
            {.rtol = 1e-5});
}

BOOST_AUTO_TEST_CASE(a_given_mesh_without_a_tolerance_is_the_unscaled_method) {
  for (const Problem& problem :
       {from_data("problems/rc_si_units"), from_data("problems/surplus_conditions")}) {
    const Options options{.degree = 3, .intervals = 9};
    const Solution x = solve(MPI_COMM_WORLD, problem, options);
    const Solution plain = System(MPI_COMM_WORLD, problem, options).solve();
    BOOST_CHECK(std::ranges::equal(x.local_coefficients(), plain.local_coefficients()));
    BOOST_CHECK(x.summary().accuracy == Accuracy::unchecked);
    BOOST_CHECK(x.summary().estimate.empty());
  }
}

BOOST_AUTO_TEST_CASE(the_estimate_on_a_given_mesh_covers_truncation_rounding_and_collapse) {
  const std::vector<std::pair<Problem, Options>> cases{
      {read_problem("campbell_moore"), {.degree = 4, .intervals = 20}},
      {read_problem("index3"), {.degree = 8, .intervals = 300}},
      {from_data("problems/growth"), {.degree = 8, .intervals = 30}}};
  for (auto [problem, options] : cases) {
    options.estimate = true;
    const Outcome outcome(problem, options);
    BOOST_CHECK_LE(outcome.error, outcome.estimate);
    BOOST_CHECK_LE(outcome.estimate, 100 * outcome.error);
  }
}

BOOST_AUTO_TEST_CASE(the_caps_end_the_work_with_the_best_solution) {
  const Problem problem = from_data("problems/layer");
  for (const Options& options : {Options{.max_rounds = 3}, {.max_intervals = 6}}) {
    const Outcome outcome(problem, options);
    BOOST_CHECK(!outcome.met);
    BOOST_CHECK(test::contains(outcome.message, "cap"));
    BOOST_CHECK_LE(outcome.error, outcome.estimate);
  }
}

BOOST_AUTO_TEST_CASE(without_the_diagnosis_an_ill_posed_problem_still_never_passes) {
  for (const char* name : {"missing_condition", "conflicting_conditions", "not_unique",
                           "singular_boundary_values", "differentiated_jump"}) {
    BOOST_TEST_INFO_SCOPE(name);
    BOOST_CHECK_THROW(solve(MPI_COMM_WORLD, from_data(std::string("problems/refuse_") + name),
                            {.check = false, .max_rounds = 12}),
                      Error);
  }
}

BOOST_AUTO_TEST_CASE(the_database_overrides_the_options_and_is_checked) {
  const Problem problem = read_problem("index3");
  const auto solve_with = [&](const std::string& database) {
    const test::Database given(database);
    return solve(MPI_COMM_WORLD, problem, {.degree = 2, .intervals = 3});
  };
  BOOST_CHECK_EQUAL(solve_with("-lsdae_degree 4").degree(), 4);
  BOOST_CHECK_EQUAL(solve_with("-lsdae_mesh 0,0.5,1").intervals(), 2);
  CHECK_THROWS_WITH(solve_with("-lsdae_degre 4"), InvalidInput, "did you mean -lsdae_degree");
  CHECK_THROWS_WITH(solve_with("-lsdae_intervals 3 -lsdae_mesh 0,1"), InvalidInput, "give only one");
  CHECK_THROWS_WITH(solve_with("-lsdae_rtol 1e-8x"), InvalidInput, "must be a number");
  CHECK_THROWS_WITH(solve_with("-lsdae_degree 1000"), InvalidInput, "limit of 100");
}
