#include <boost/test/unit_test.hpp>
#include <cmath>

#include "diagnosis/cases.hpp"
#include "harness/generator.hpp"
#include "harness/messages.hpp"

using namespace lsdae;
using namespace lsdae::test;

namespace {

/// One letter for each condition: essential, cross-checked or redundant.
std::string roles(const Problem& problem) {
  const detail::Analysis analysis = analysed(problem);
  std::string letters(problem.conditions.size(), '?');
  for (const auto& [letter, list] : {std::pair('e', &analysis.essential_conditions),
                                     {'c', &analysis.cross_checked_conditions},
                                     {'r', &analysis.diagnosis.redundant_conditions}}) {
    for (const int condition : *list) {
      letters[condition] = letter;
    }
  }
  return letters;
}

Problem constrained(const std::string& conditions) {
  return dae("0;2", "x;y;z", "x' + x = y; y' = z; y = exp(t)", conditions);
}

Problem oscillator(const std::string& conditions) { return dae("0;1", "x;y", "x' = y; y' = -x", conditions); }

/// z is the derivative of the given order of a path.
Problem derivative(int order, const std::string& path, const std::string& interval = "0;3",
                   const std::string& conditions = "") {
  return dae(interval, "y;z", fmt::format("y{} = z; y = {}", std::string(order, '\''), path), conditions);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(conditions)

BOOST_AUTO_TEST_CASE(too_few_are_counted_and_others_offered) {
  CHECK_SAYS(oscillator("x(0) = 1"),
             "needs 2 conditions, but only 1 is given; add 1 more, such as a value for y(0)");
  CHECK_SAYS(dae("0;1", "u", "u''' = u"),
             "none is given; add 3 more, such as values for u(0), u'(0) and u''(0)");
  CHECK_SAYS(dae("0;1", "v;i", "v' = i; 2*i + v = 6"), "a value for v(0) or i(0)");
}

BOOST_AUTO_TEST_CASE(one_that_is_decided_already_does_not_count) {
  CHECK_SAYS(constrained("z(0) = 1"),
             "the equations already decide the condition \"z(0) = 1\"; add 1 more, such as a value for x(0)");
  CHECK_SAYS(oscillator("x(0) = 1; 2*x(0) = 2"), "only 1 of those given counts");
}

BOOST_AUTO_TEST_CASE(a_conflict_is_named_with_the_value_demanded) {
  CHECK_SAYS(constrained("x(0) = 1; y(0) = 0"),
             "\"y(0) = 0\" conflicts with the equations, which demand y(0) = 1;");
  CHECK_SAYS(constrained("x(0) = 1; 2*z(2) = 3"), "demand z(2) = 7.38905609");
  CHECK_SAYS(constrained("x(0) = 1; y(0) = y(2)"), "demand y(0) - y(2) = -6.38905609");
  CHECK_SAYS(oscillator("x(0) = 1; y(0) = 2; x(0) + y(0) = 4"),
             "and the condition \"y(0) = 2\", which demand x(0) + y(0) = 3;");
}

BOOST_AUTO_TEST_CASE(agreement_is_to_nine_digits_of_the_terms) {
  CHECK_VERDICT(constrained("x(0) = 1; y(2) = 7.389056099; z(2) = 7.389056099"), "index 2, free 1");
  CHECK_SAYS(constrained("x(0) = 1; y(2) = 7.389056"), "conflicts");
  CHECK_VERDICT(derivative(1, "cos(1.5707963268*t)", "0;1", "y(1) = 0"), "index 2, free 0");
  CHECK_SAYS(derivative(1, "1e-30*sin(t)", "0;1", "y(0) = 1e-37"), "conflicts");
  CHECK_SAYS(derivative(1, "exp(t)", "0;30", "y(0) = 1.001"), "conflicts");
  CHECK_VERDICT(derivative(1, "exp(-1e9*t)", "0;2", "y(0) = 1; z(0) = -1e9"), "index 2, free 0");
}

BOOST_AUTO_TEST_CASE(zero_may_stand_for_the_tail_of_a_pulse) {
  for (const Problem& problem : both_forms(derivative(1, "exp(-(t - 5)^2)", "0;10", "y(0) = 0; z(0) = 0"))) {
    BOOST_CHECK_EQUAL(roles(problem), "rr");
    BOOST_CHECK(contains(verdict(problem), "warning: the condition \"y(0) = 0\" is left out"));
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_surplus_value_is_noticed_at_any_index_and_in_any_units) {
  for (int seed = 0; seed < 60; ++seed) {
    const Generated generated = generate(seed);
    Problem problem = parse_problem(generated.text);
    std::vector<double> x(problem.unknowns);
    problem.exact(problem.start, Values(x.data(), problem.unknowns, 1));
    problem.conditions.clear();
    for (int u = 0; u < problem.unknowns; ++u) {
      problem.conditions.push_back({std::vector<double>(problem.unknowns), {}, x[u]});
      problem.conditions.back().at_start[u] = 1;
    }
    const Diagnosis diagnosis = diagnose(problem);
    BOOST_REQUIRE_EQUAL(diagnosis.redundant_conditions.size(), problem.unknowns - generated.free_parameters);
    for (const int condition : diagnosis.redundant_conditions) {
      Problem wrong = problem;
      wrong.conditions[condition].value += 1e-4 * detail::fit_scaling(problem).unknowns[condition];
      BOOST_CHECK_MESSAGE(contains(diagnose(wrong).objection, "conflicts"), "seed " << seed);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_full_set_at_one_end_is_preferred) {
  BOOST_CHECK_EQUAL(roles(constrained("z(0) = 1; x(2) = 5; y(0) = 1; x(0) = 1")), "rcre");
  BOOST_CHECK_EQUAL(roles(oscillator("x(0) = 1; x(1) = 0; y(1) = 0")), "cee");
  BOOST_CHECK_EQUAL(roles(oscillator("x(0) = x(1); y(0) = y(1)")), "ee");
  BOOST_CHECK_EQUAL(
      roles(dae("0;1", "x;y;z", "x' = 0; y' = 0; z' = 0", "x(0) = 1; x(1) = 1; y(0) = 1; z(1) = 2")), "ecee");
  BOOST_CHECK_EQUAL(roles(dae("0;1", "v;i", "v' = i; 2*i + v = 6", "i(0) = 1; v(0) = 4")), "re");
}

BOOST_AUTO_TEST_CASE(one_that_is_nearly_decided_yields_to_a_better_one) {
  const char* equations = "x' = z; y' = -y; x = 1 + (t + 1e-9)*y";
  BOOST_CHECK_EQUAL(roles(dae("0;1", "x;y;z", equations, "x(0) = 1 + 1e-9; y(0) = 1")), "re");
  BOOST_CHECK_EQUAL(roles(dae("0;1", "x;y;z", equations, "x(0) = 1 + 1e-9")), "e");
}

BOOST_AUTO_TEST_CASE(only_a_singular_point_can_replace_a_condition) {
  for (const Problem& problem : both_forms(dae("0;1", "x", "t*x' + x = 1"))) {
    BOOST_CHECK_EQUAL(diagnose(problem).objection, "");
    BOOST_CHECK(contains(verdict(problem), "unique only if"));
  }
  CHECK_SAYS(dae("0;1", "w;x;y", "w' = y; t*x' + y = 1; x = t"), "objection: the DAE needs 1 condition");
  BOOST_CHECK_EQUAL(roles(dae("0;1", "u", "t*u'' + 2*u' + t*u = 0", "u(0) = 1; u'(0) = 0")), "ee");
}

BOOST_AUTO_TEST_CASE(a_singular_point_at_which_all_solutions_are_bounded_replaces_none) {
  for (const char* equation : {"t*x' - x = 1", "t*x' - x/2 = 1", "(t - 0.3)*x' = 2*x", "t*x' = t*x"}) {
    CHECK_SAYS(dae("0;1", "x", equation), "objection: the DAE needs 1 condition");
  }
  CHECK_SAYS(dae("0;1", "x;y", "x' = -1e6*x; (t - 0.3)*y' = y", "x(0) = 1"), "objection: the DAE needs 2");
  CHECK_SAYS(dae("0;1", "u", "t*u'' + 2*u' + t*u = 0", "u(1) = 1"), "unique only if");
  CHECK_SAYS(dae("0;1", "u", "t^2*u'' + t*u' + (t^2 - 1)*u = 0", "u(1) = 1"), "unique only if");
  CHECK_SAYS(dae("0;1", "x;y", "x' = t*y; t*y = x - 1"), "unique only if");
}

BOOST_AUTO_TEST_CASE(an_invalid_problem_is_an_error) {
  CHECK_THROWS_WITH(diagnose(Problem{}), InvalidInput, "0 unknowns");
  Problem problem{.unknowns = 1};
  BOOST_CHECK(contains(diagnose(problem).objection, "equation 1 holds no unknown"));
  problem.value_matrix = [](double t, Values out) { out(0, 0) = std::sqrt(t - 0.5); };
  CHECK_THROWS_WITH(diagnose(problem), InvalidInput, "is not finite at t = ");
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(jumps)

BOOST_AUTO_TEST_CASE(a_path_must_be_as_smooth_as_the_index_demands) {
  CHECK_SAYS(derivative(1, "step(t - 1)"),
             "at t = 1 the forcing of equation 2 jumps, so y would have to jump");
  CHECK_VERDICT(derivative(1, "abs(t - 1)"), "index 2, free 0");
  CHECK_SAYS(derivative(2, "abs(t - 1)"), "at t = 1 the forcing of equation 2 has a kink, so y' would");
  CHECK_VERDICT(derivative(2, "max(0, t - 1)^2"), "index 3, free 0");
  CHECK_SAYS(derivative(3, "max(0, t - 1)^2"), "jumps in its derivative of order 2");
  CHECK_VERDICT(derivative(3, "step(t - 1.1)*(t^3 - 3.3*t^2 + 3.63*t - 1.331)"), "index 4, free 0");
}

BOOST_AUTO_TEST_CASE(small_jumps_count_and_steep_rises_do_not) {
  for (const char* path :
       {"1 + 1e-6*step(t - 1)", "exp(t) + step(t - 1)", "step(t - 1)*exp(-1e9*abs(t - 1))"}) {
    CHECK_SAYS(derivative(1, path, "0;40"), "objection: at t = 1 ");
  }
  for (const char* path :
       {"step(t - 1)*(1 - exp(-1e9*abs(t - 1)))", "sqrt(abs(t - 1))", "step(t - 1)*sin(pi*t)",
        "min(1, max(0, (t - 1)/1e-9))", "step(t - 1)*exp(-50*(t - 2)^2)", "step(t) + step(t - 3)"}) {
    CHECK_VERDICT(derivative(1, path), "index 2, free 0");
  }
}

BOOST_AUTO_TEST_CASE(only_what_is_differentiated_must_be_continuous) {
  CHECK_VERDICT(dae("0;3", "u;v", "(u - v)' = v; u = step(t - 1)", "v(0) = 0"), "index 1, free 1");
  CHECK_SAYS(dae("0;3", "u;v", "u' - v' = v; u = step(t - 1)", "v(0) = 0"), "as one bracket");
  CHECK_VERDICT(dae("0;3", "y;z;w", "y' = z; y = w - step(t - 1); w = step(t - 1) + t"), "index 2, free 0");
}

BOOST_AUTO_TEST_CASE(coefficients_that_switch_count_too) {
  const auto coupled = [](const char* factor) {
    return dae("0;3", "x;y;z", fmt::format("x' = -x; y' = z; y = (1 + {})*x", factor), "x(0) = 1");
  };
  CHECK_SAYS(coupled("step(t - 1)"), "at t = 1 the coefficients switch");
  CHECK_VERDICT(coupled("abs(t - 1)"), "index 2, free 1");
  CHECK_SAYS(dae("0;3", "y;z", "y' = z; (1 + step(t - 1))*y = 1"),
             "at t = 1 the coefficients are not smooth");
  CHECK_VERDICT(dae("0;10", "x;y", "(2 + sign(sin(7*t)))*x' = y; y = -x", "x(0) = 1"), "index 1, free 1");
}

BOOST_AUTO_TEST_CASE(a_switch_between_capacitors_may_open_but_takes_a_solve_to_close) {
  const auto switched = [](const char* closed, const char* conditions) {
    return dae("0;2", "a;b;i", fmt::format("a' = -a - i; b' = i; {0}*(a - b) + (1 - {0})*i = 0", closed),
               conditions);
  };
  CHECK_VERDICT(
      switched("step(1 - t)", "a(0) = 1"),
      "index 2, free 1; warning: the structure changes at t = 1, from index 2 with 1 free parameter to "
      "index 1 with 2 free parameters");
  CHECK_SAYS(switched("step(t - 1)", "a(0) = 1; b(0) = 0"), "so a or b would have to jump unless");
}

BOOST_AUTO_TEST_CASE(breakpoints_without_a_break_change_nothing_however_close) {
  for (int seed = 0; seed < 36; ++seed) {
    const Generated generated = generate(seed);
    Problem problem = parse_problem(generated.text);
    for (const double fraction : {0.4, 0.401, 0.4010001}) {
      problem.breakpoints.push_back(std::lerp(problem.start, problem.end, fraction));
    }
    CHECK_VERDICT(problem, fmt::format("index {}, free {}", generated.index, generated.free_parameters));
  }
}

BOOST_AUTO_TEST_CASE(a_jump_in_all_forcings_is_refused_if_a_constraint_binds_a_differentiated_unknown) {
  for (int seed = 0; seed < 60; ++seed) {
    const Generated generated = generate(seed);
    Problem problem = generated.problem;
    problem.breakpoints = {std::lerp(problem.start, problem.end, 0.4)};
    problem.forcing = [&](double t, Values out) {
      generated.problem.forcing(t, out);
      for (int equation = 0; equation < out.rows() && t < problem.breakpoints[0]; ++equation) {
        out[equation] *= 1 + 1e-3 * (equation + 1);
      }
    };

    const bool must_jump = problem.differentiated > generated.free_parameters;
    BOOST_CHECK_MESSAGE(contains(diagnose(problem).objection, "would have to jump") == must_jump,
                        "seed " << seed);
  }
}

BOOST_AUTO_TEST_CASE(one_jump_is_found_among_a_thousand_kinks) {
  CHECK_SAYS(derivative(1, "abs(sin(pi*t)) + step(t - 987.5)", "0;1000"), "objection: at t = 987.5 ");
}

BOOST_AUTO_TEST_SUITE_END()
