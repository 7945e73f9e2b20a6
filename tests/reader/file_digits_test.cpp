#include <fmt/core.h>
#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <boost/test/unit_test.hpp>

#include "problem/conditions.hpp"
#include "problem/equations.hpp"
#include "problem/file_facts.hpp"
#include "problem/validate.hpp"
#include "reader/allocations.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;

namespace {

// These and the other pairs of doubles come from mpmath.
constexpr Extended tenth{0.1, -5.551115123125783e-18};

double distance(Extended a, Extended b) { return abs(a - b).high; }

Extended forcing(const std::string& formula, Extended t, const std::string& rest = "",
                 const Parameters& set = {}) {
  return extended_at(parse_problem(scalar_file("x = " + formula, rest), set).forcing, t);
}

Extended precise(const Problem& problem, double time) {
  return Extended(time) + time_rounding(problem, time).offset;
}

}  // namespace

BOOST_AUTO_TEST_CASE(numbers_keep_their_further_digits_however_they_are_given) {
  for (const char* value :
       {"0.1", "'1/10'", "1d-1", "0.100_000_000_000_000_000_0", "'sqrt(0.01)'", "'asin(1)/(5*pi)'"}) {
    BOOST_TEST(distance(forcing("c", 1, std::string("[parameters]\nc = ") + value), tenth) < 1e-31, value);
  }
  BOOST_TEST(distance(forcing("c*t", 1, "[parameters]\nc = 3", {{"c", "0.1"}}), tenth) < 1e-31);
  BOOST_TEST(distance(forcing("sin(7*t)*exp(-0.7*t)/3", tenth),
                      {0.20022153008484206, 6.2927706486631085e-18}) < 1e-31);
  BOOST_TEST(distance(forcing("(1 + 1e-20)*t - t", 1), to_extended("1e-20")) < 1e-31);
}

BOOST_AUTO_TEST_CASE(constants_that_cancel_give_zero) {
  for (const std::string factor :
       {"(1 - 10*0.1)", "(0.1 + 0.2 - 0.3)", "sin(pi)", "(t/3 - t/3 + (1/10)*t - 0.1*t)"}) {
    BOOST_TEST(parse_problem(scalar_file(factor + "*x' + x = 1")).differentiated == 0, factor);
  }
}

BOOST_AUTO_TEST_CASE(overflow_inside_a_formula_is_as_harmless_as_in_double) {
  BOOST_TEST((forcing("1/(1 + exp((1 - t)/1e-4))", 0.5) == 0));
  BOOST_TEST((forcing("(1/(1 + 2*exp((1 - t)/1e-4)))'", 0.5) == 0));
  BOOST_TEST((forcing("step(t - 1)*sqrt(t - 1)", 0.5) == 0));
  BOOST_TEST((forcing("sqrt(2 - t)", Extended(2, 1e-20)) == 0));
}

BOOST_AUTO_TEST_CASE(conditions_keep_their_digits_until_they_are_changed) {
  Problem problem = parse_problem(scalar_file("x' = x", R"x(conditions = ["0.1*x(0) + x(2) = 1/10"])x"));
  SparseCondition condition = sparse_conditions(problem).at(0);
  BOOST_TEST(distance(condition.terms.at(0).factor, tenth) < 1e-31);
  BOOST_TEST(distance(condition.value, tenth) < 1e-31);
  BOOST_TEST(condition.rounding < 1e-29);
  problem.conditions[0].value = 0.3;
  condition = sparse_conditions(problem).at(0);
  BOOST_TEST((condition.value == 0.3));
  BOOST_TEST(condition.rounding > 1e-16);
}

BOOST_AUTO_TEST_CASE(ends_and_switches_have_their_precise_times) {
  Problem problem = parse_problem(
      "interval = [0.1, 0.3]\nunknowns = ['x']\n"
      "equations = ['x = step(t - 0.25) + sign(sin(20*t)) + step((t + 1e6) - 1000000.2)']");
  BOOST_REQUIRE(problem.breakpoints.size() == 3);
  BOOST_TEST(distance(precise(problem, problem.start), tenth) < 1e-31);
  BOOST_TEST(distance(precise(problem, problem.breakpoints[0]),
                      {0.15707963267948966, 6.1232339957367656e-18}) < 1e-30);
  BOOST_TEST(distance(precise(problem, problem.breakpoints[1]), 2 * tenth) < 1e-25);
  BOOST_TEST(time_rounding(problem, problem.breakpoints[0]).uncertainty < 1e-29);
  BOOST_TEST(time_rounding(problem, 0.25).uncertainty == 0);
  BOOST_TEST(time_rounding(problem, 0.25).offset == 0);
  problem.start = 0.11;
  BOOST_TEST(time_rounding(problem, 0.11).offset == 0);
  problem.forcing = [](double t, Values out) { out[0] = t < 0.25 ? 0 : 1; };
  BOOST_TEST(time_rounding(problem, 0.25).uncertainty > 1e-17);
}

BOOST_AUTO_TEST_CASE(a_pulse_too_brief_for_doubles_leaves_its_width_as_uncertainty) {
  const Problem problem = parse_problem(scalar_file("x = step(t - 1) - step(t - 1 - 1e-17)"));
  BOOST_TEST(time_rounding(problem, 1).uncertainty >= 0.99e-17);
}

BOOST_AUTO_TEST_CASE(a_time_just_inside_a_piece_gets_its_branch_and_all_digits) {
  for (const char* given : {"", "breakpoints = [0.300000000000001]", "breakpoints = [0.299999999999999]"}) {
    const Problem problem =
        parse_problem(scalar_file("x = t + step(t - 0.3) + abs((t + 100) - 100.3)", given));
    BOOST_REQUIRE(problem.breakpoints.size() == 1);
    const Extended before = just_inside(problem.breakpoints[0], 0);
    const Extended after = just_inside(problem.breakpoints[0], 2);
    BOOST_TEST(distance(extended_at(problem.forcing, before), 3 * tenth) < 1e-29);
    BOOST_TEST(distance(extended_at(problem.forcing, after), 2 * after + 7 * tenth) < 1e-29);
  }
}

BOOST_AUTO_TEST_CASE(a_kink_at_the_end_of_a_domain_is_a_breakpoint_with_accurate_sides) {
  // Each formula beside one that has the same values near t = pi/4, and shows its kink.
  for (const auto& [hidden, shown] : std::vector<std::pair<std::string, std::string>>{
           {"asin(sin(2*t))", "pi/2 - abs(2*t - pi/2)"},
           {"acos(cos(4*t))", "pi - abs(4*t - pi)"},
           {"asin(cos(4*t))", "abs(4*t - pi) - pi/2"},
           {"sqrt(1 - sin(2*t))", "abs(sin(t) - cos(t))"},
           {"(1 + cos(4*t))^1.5", "2^1.5*abs(cos(2*t))^3"},
           {"sqrt(t^2 - pi/2*t + pi^2/16)", "abs(t - pi/4)"},
           {"sqrt((t^2 - pi/2*t + pi^2/16)*(1e-3 + (t - 0.8)^2))", "abs(t - pi/4)*sqrt(1e-3 + (t - 0.8)^2)"},
           {"sqrt(1 - 2*sin(2*t) + sin(2*t)^2)", "1 - sin(2*t)"},
           {"sqrt(1 - abs(sin(2*t)))", "abs(sin(t) - cos(t))"}}) {
    for (const std::string prime : {"", "'"}) {
      BOOST_TEST_CONTEXT(hidden << prime) {
        const Problem problem = parse_problem(scalar_file(fmt::format("x = ({}){}", hidden, prime)));
        const Problem reference = parse_problem(scalar_file(fmt::format("x = ({}){}", shown, prime)));
        BOOST_REQUIRE(!problem.breakpoints.empty());
        BOOST_TEST(distance(precise(problem, problem.breakpoints[0]), extended_pi / 4) < 1e-27);
        for (const double away : {-0.3, -1e-3, -1e-8, -1e-15, 1e-15, 1e-8, 1e-3, 0.3}) {
          const double t = problem.breakpoints[0] + away;
          BOOST_TEST(std::abs(q_at(problem, t)[0] - q_at(reference, t)[0]) < 1e-12, away);
          BOOST_TEST(distance(extended_at(problem.forcing, t), extended_at(reference.forcing, t)) < 1e-26,
                     away);
        }
      }
    }
  }
  BOOST_TEST(parse_problem(scalar_file("x = asin(sin(1000*t))'")).breakpoints.size() == 637);
  BOOST_TEST(q_at(parse_problem(scalar_file("x = acos(cos(t))'")), 1e-20)[0] == 1,
             boost::test_tools::tolerance(1e-15));
  BOOST_TEST(
      parse_problem(scalar_file("x = sqrt((t - 1)^2 + 1e-30) + asin(0.999*sin(t))")).breakpoints.empty());
  BOOST_CHECK_THROW(parse_problem(scalar_file("x = asin(sin(t))''")), IllPosed);
}

BOOST_AUTO_TEST_CASE(a_jump_that_is_differentiated_at_an_end_gets_a_warning) {
  for (const char* jump : {"step(t)'", "(cos(t)*step(t - 2))'", "abs(t)''", "sign(sin(t))'"}) {
    const std::vector<std::string> warnings =
        file_warnings(parse_problem(scalar_file(std::string("x = ") + jump)));
    BOOST_REQUIRE_MESSAGE(warnings.size() == 1, jump);
    BOOST_TEST(warnings[0].find("impulse") != std::string::npos);
  }
  for (const char* smooth : {"step(t)", "(t*step(t))'", "abs(t)'", "step(t + 1)'"}) {
    BOOST_TEST(file_warnings(parse_problem(scalar_file(std::string("x = ") + smooth))).empty(), smooth);
  }
}

BOOST_AUTO_TEST_CASE(a_callback_in_extended_gives_an_extended_residual) {
  Problem problem{.unknowns = 1, .value_matrix = {{1}}};
  problem.forcing = MatrixFunction::extended([](Extended t, ExtendedValues out) { out[0] = t / 10; });
  const auto equations = equations_of(problem);
  BOOST_TEST(equations->has_extended_data());
  const Extended t = 1;
  const Extended x = 0.1;
  Extended residual;
  equations->set_times({&t, 1});
  equations->residual(States<Extended>{{&x, 1}, {}}, {&residual, 1});
  BOOST_TEST(distance(residual, -tenth.low) < 1e-31);
  BOOST_TEST(q_at(problem, 1)[0] == 0.1);
}

BOOST_AUTO_TEST_CASE(sampling_again_allocates_nothing) {
  const Numbers times{0.1, 0.3, 0.7};
  const std::vector<Extended> precise_times(times.begin(), times.end());
  for (const MatrixFunction& function :
       {parse_problem(scalar_file("x = sin(t)*exp(t) + step((t + 100) - 100.3)")).forcing,
        MatrixFunction([](double t, Values out) { out[0] = t; }),
        MatrixFunction::extended([](Extended t, ExtendedValues out) { out[0] = t; })}) {
    Samples samples;
    BOOST_TEST(allocations_when_repeated([&] {
                 Source::of(function).sample(1, 1, times, samples);
                 Source::of(function).sample_extended(1, 1, precise_times, samples);
               }) == 0);
  }
}
