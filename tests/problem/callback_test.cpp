#include <lsdae/error.hpp>

#include <boost/test/unit_test.hpp>
#include <cmath>

#include "harness/messages.hpp"
#include "problem/validate.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;

BOOST_AUTO_TEST_CASE(all_forms_of_a_matrix_function_give_the_same_values) {
  const MatrixFunction pointwise = [](double t, Values out) {
    out(0, 1) = t;
    out(1, 0) = 3;
  };
  const MatrixFunction batched({{1, 0}, {0, 1}}, [](std::span<const double> times, std::span<double> values) {
    for (std::size_t i = 0; i < times.size(); ++i) {
      values[i] = 3;
      values[times.size() + i] = times[i];
    }
  });
  for (const MatrixFunction& function :
       {pointwise, batched, MatrixFunction{{0, 2}, {3, 0}}, MatrixFunction::constant({0, 2, 3, 0})}) {
    BOOST_TEST(value_at(function, 2, 2, 2) == Numbers({0, 2, 3, 0}));
  }
  BOOST_TEST(value_at({}, 2, 1, 0) == Numbers(2));
}

BOOST_AUTO_TEST_CASE(a_pointwise_entry_that_appears_late_is_zero_before) {
  const MatrixFunction function = [](double t, Values out) { out[t < 1 ? 0 : 1] = 5 + t; };
  Samples samples;
  Source::of(function).sample(3, 1, Numbers{0, 2, 0.5}, samples);
  BOOST_TEST(samples.entries.size() == 2);
  BOOST_TEST(samples.values == Numbers({5, 0, 5.5, 0, 7, 0}));
  BOOST_TEST(!Source::of(function).has_fixed_entries());
  BOOST_TEST(!Source::of(function).taylor(3, 1, 0, 2, samples));
}

BOOST_AUTO_TEST_CASE(a_function_of_the_wrong_shape_is_refused) {
  const auto nothing = [](std::span<const double>, std::span<double>) {};
  CHECK_THROWS_WITH(value_at([](double, Values out) { out(2, 0) = 1; }, 2, 2, 0), InvalidInput,
                    "entry (2, 0)");
  CHECK_THROWS_WITH(value_at(MatrixFunction({{0, 2}}, nothing), 2, 2, 0), InvalidInput, "entry (0, 2)");
  CHECK_THROWS_WITH(MatrixFunction({{0, 0}, {0, 0}}, nothing), InvalidInput, "twice");
  CHECK_THROWS_WITH(value_at(MatrixFunction::constant({1, 2, 3}), 2, 2, 0), InvalidInput, "3 entries");
  CHECK_THROWS_WITH((MatrixFunction{{1, 2}, {3}}), InvalidInput, "differ in length");
  CHECK_THROWS_WITH(value_at(read_problem("index3").forcing, 2, 1, 0), InvalidInput, "3 by 1");
}

BOOST_AUTO_TEST_CASE(a_value_that_is_not_finite_is_named_with_its_time) {
  Problem problem{.unknowns = 2};
  problem.forcing = [](double t, Values out) { out[1] = 1 / (t - 0.5); };
  Samples samples;
  CHECK_THROWS_WITH(forcing_of(problem).sample(Numbers{0, 0.5}, samples), InvalidInput,
                    "the entry (1, 0) of q(t) is not finite at t = 0.5");
  problem = parse_problem(scalar_file("x/(t + 1) = 1"), {}, "a.toml");
  CHECK_THROWS_WITH(
      value_matrix_of(problem).sample(Numbers{-1}, samples), InvalidInput,
      "the coefficient of x in equation 1 (\"x/(t + 1) = 1\", a.toml:3) is not finite at t = -1");
}

BOOST_AUTO_TEST_CASE(validation_names_what_is_wrong) {
  const std::initializer_list<std::pair<Problem, const char*>> cases{
      {{.unknowns = 0}, "0 unknowns"},
      {{.unknowns = 5001}, "5000"},
      {{.unknowns = 1, .differentiated = 2}, "2 differentiated"},
      {{.start = 1, .end = 1, .unknowns = 1}, "must be finite and increase"},
      {{.end = INFINITY, .unknowns = 1}, "must be finite and increase"},
      {{.unknowns = 1, .conditions = {{.at_end = {1, 2}}}}, "condition 1 has 2 factors"},
      {{.unknowns = 1, .conditions = {{.at_start = {1}, .value = NAN}}}, "not finite"},
      {{.unknowns = 1, .breakpoints = {2}}, "breakpoint 2 is outside"},
      {{.unknowns = 1, .names = {"x", "y"}}, "2 names"},
      {{.unknowns = 1, .shown = {1}}, "lists unknown 1"},
      {{.unknowns = 1, .without_exact = {-1}}, "lists unknown -1"}};
  for (const auto& wrong : cases) {
    CHECK_THROWS_WITH(validate(wrong.first), InvalidInput, wrong.second);
  }
}

BOOST_AUTO_TEST_CASE(defaults_are_filled_in_and_breakpoints_are_tidied) {
  const Problem problem{.unknowns = 2, .breakpoints = {1, 0.7, 0.1 + 0.2, 0.3, 0}};
  BOOST_CHECK_NO_THROW(validate(problem));
  BOOST_TEST(names_of(problem) == std::vector<std::string>({"x1", "x2"}));
  BOOST_TEST(shown_of(problem) == std::vector<int>({0, 1}));
  BOOST_TEST(breakpoints_of(problem) == Numbers({0.3, 0.7}));
  BOOST_TEST((just_inside(1, 0) < 1 && just_inside(1, 0) > 1 - 1e-14));
  BOOST_TEST((just_inside(0, 1) > 0 && just_inside(0, 1) < 1e-30));
}
