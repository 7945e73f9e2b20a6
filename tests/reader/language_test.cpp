#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <boost/test/unit_test.hpp>

#include "problem/equations.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;
using boost::test_tools::per_element;
using boost::test_tools::tolerance;

namespace {

using Names = std::vector<std::string>;

Problem defining(const std::string& formula, const std::string& rest = "") {
  return parse_problem(scalar_file("x = " + formula, rest));
}

double value(const std::string& formula, double t, const std::string& rest = "") {
  return q_at(defining(formula, rest), t)[0];
}

void check_refusal(const std::string& text, const std::string& part) {
  std::string message = "nothing was thrown";
  try {
    parse_problem(text);
  } catch (const Error& error) {
    message = error.what();
  }
  BOOST_TEST(message.find(part) != std::string::npos, "'" << part << "' is not in: " << message);
}

std::string table(const std::string& interpolation, const std::string& at, const std::string& values) {
  return "[tables.f]\ninterpolation = '" + interpolation + "'\nat = [" + at + "]\nvalues = [" + values +
         "]\n";
}

}  // namespace

BOOST_AUTO_TEST_CASE(each_further_function_has_its_value_and_its_derivatives) {
  for (const auto& [formula, same] : std::vector<std::pair<std::string, std::string>>{
           {"ln(1 + t)", "log(1 + t)"},
           {"log10(1 + t)", "log(1 + t)/log(10)"},
           {"asinh(t)", "log(t + sqrt(t^2 + 1))"},
           {"acosh(2 + t)", "log(2 + t + sqrt((2 + t)^2 - 1))"},
           {"atanh(t/3)", "log((3 + t)/(3 - t))/2"},
           {"erfc(t)", "1 - erf(t)"},
           {"atan2(sin(t + 1), cos(t + 1))", "t + 1"},
           {"mod(t - 1, 0.5)*t + floor(-t) + ceil(t)", "(t - 0.5)*t"},
           {"if(t < 1, t^3, 1/(t - 0.5)) + (t >= 0.5) + (t ≤ 0.5) + if(t - 3, 2, 5)", "t^3 + 3"}}) {
    BOOST_TEST_CONTEXT(formula) {
      const MatrixFunction ours = defining(formula).forcing;
      const MatrixFunction reference = defining(same).forcing;
      BOOST_TEST(abs(extended_at(ours, 0.7) - extended_at(reference, 0.7)).high < 1e-29);
      Samples series;
      Samples expected;
      Source::of(ours).taylor(1, 1, 0.7, 4, series);
      Source::of(reference).taylor(1, 1, 0.7, 4, expected);
      for (int j = 0; j <= 4; ++j) {
        BOOST_TEST(std::abs(series.values[j] - expected.values[j]) < 1e-14);
      }
      const Problem with_exact = defining("0", "[exact]\nx = \"(" + formula + ")''\"");
      BOOST_TEST(std::abs(x_at(with_exact, 0.7)[0] - 2 * expected.values[2]) < 1e-14);
    }
  }
  BOOST_TEST(value("t*((1 < 1) + 2*(1 <= 1) + 4*(1 > 1) + 8*(1 >= 1)) + floor(0.3/0.1) + mod(0.3, 0.1)", 1) ==
             13);
}

BOOST_AUTO_TEST_CASE(their_switches_become_breakpoints) {
  BOOST_TEST(defining("mod(t, 0.6)").breakpoints == Numbers({0.6, 1.2, 1.8}), per_element());
  BOOST_TEST(defining("(mod(t, 1) < 0.3)").breakpoints == Numbers({0.3, 1, 1.3}), per_element());
  BOOST_TEST(defining("floor(t^2)").breakpoints == Numbers({1, std::sqrt(2), std::sqrt(3)}), per_element());
  BOOST_TEST(defining("atan2(1 - t, -1)").breakpoints == Numbers{1}, per_element());
  const Problem saw = defining("mod(t + 1000, 0.1)");
  BOOST_REQUIRE(saw.breakpoints.size() == 19);
  for (const double t : saw.breakpoints) {
    BOOST_TEST(q_at(saw, t * (1 - 1e-15))[0] > 0.099);
    BOOST_TEST(q_at(saw, t * (1 + 1e-15))[0] < 0.001);
  }
}

BOOST_AUTO_TEST_CASE(a_users_own_name_wins_over_a_newer_word) {
  const Problem problem =
      parse_problem(file_of("'dirac', 'for'", R"("dirac = floor(t) + in + if*sum", "for = mod")",
                            "[parameters]\nfloor = '2*t'\nin = 3\nif = 5\nsum = 7\nmod = 1\nvariable = 1"));
  BOOST_TEST(q_at(problem, 1) == Numbers({40, 1}), per_element());
}

BOOST_AUTO_TEST_CASE(arrays_have_loops_sums_and_solutions) {
  const std::string text =
      file_of("'u[1:n, 0:1]', 'a.total'",
              R"("u[i, j] = if(i > 1, u[i - 1, j], 0) + j for i in 1:n, j in 0:1", )"
              R"x("a.total = sum(k*u[k, j] for k in 1:n for j in 1:1) + a.b")x",
              "conditions = ['u[i, 1](0) = i for i in 2:n']\n[parameters]\nn = 2\na.b = 5\n"
              "[exact]\n'u[i, j]' = 'i*j for i in 1:n, j in 0:1'\na.total = 'u[2, 1] + 1'\n[guess]\nu = 't'");
  const Problem problem = parse_problem(text);
  BOOST_TEST(problem.names == Names({"u[1,0]", "u[1,1]", "u[2,0]", "u[2,1]", "a.total"}), per_element());
  const Numbers b = b_at(problem, 0);
  BOOST_TEST(Numbers(b.begin() + 15, b.end()) == Numbers({0, -1, 0, 1, 0, 0, -1, 0, -2, 1}), per_element());
  BOOST_TEST(x_at(problem, 0) == Numbers({0, 1, 0, 2, 3}), per_element());
  BOOST_TEST(value_at(problem.guess, 5, 1, 2) == Numbers({2, 2, 2, 2, 0}), per_element());
  BOOST_TEST(problem.conditions.at(0).text == "u[i, 1](0) = i for i = 2");
  BOOST_TEST(parse_problem(text, {{"n", "100"}}).unknowns == 201);
}

BOOST_AUTO_TEST_CASE(the_variable_can_have_another_name_and_run_backwards) {
  const Problem problem =
      parse_problem("variable = 'z'\ninterval = [3, 1]\nunknowns = ['t']\nequations = ['t(z) = z^2']");
  BOOST_TEST((problem.start == 1 && problem.end == 3));
  BOOST_TEST(q_at(problem, 2)[0] == 4);
}

BOOST_AUTO_TEST_CASE(a_table_interpolates_as_it_is_told) {
  const std::string at = "0, 0.5, 0.75, 1.5, 2";
  const std::string cubes = "0, 0.125, '0.75^3', '1.5^3', 8";
  BOOST_TEST(value("f(t)", 0.7, table("hold", at, cubes)) == 0.125);
  BOOST_TEST(value("t*f(2)", 1, table("hold", at, cubes)) == 8);
  BOOST_TEST(value("f + f'(t)", 0.25, table("linear", at, cubes)) == 0.3125);
  BOOST_TEST(defining("f(2 - t)", table("linear", at, cubes)).breakpoints == Numbers({0.5, 1.25, 1.5}),
             per_element());
  BOOST_TEST(defining("f(t^2/2)", table("linear", at, cubes)).breakpoints.at(0) == 1);
  // A cubic spline reproduces a cubic, so that its knots are no breakpoints.
  const Problem cubic = defining("f(t) + f''(t/2)", table("cubic", at, cubes));
  BOOST_TEST(abs(extended_at(cubic.forcing, 1.25) - (1.25 * 1.25 * 1.25 + 3.75)).high < 1e-29);
  BOOST_TEST(cubic.breakpoints.empty());
  // From SciPy's PchipInterpolator and CubicSpline.
  const std::string wave = "1, 3, 2, -1, 1";
  BOOST_TEST(value("f(t)", 0.1, table("pchip", at, wave)) == 1.8053333333333337, tolerance(1e-14));
  BOOST_TEST(value("f(t)", 1.1, table("pchip", at, wave)) == 0.2515555555555551, tolerance(1e-14));
  BOOST_TEST(value("f(t)", 1.1, table("cubic", at, wave)) == 0.21599999999999964, tolerance(1e-14));
  BOOST_TEST(value("f(t + 6)", 0.1, table("cubic", at, wave) + "repeat = true") == 1.6212881355932203,
             tolerance(1e-14));
  BOOST_TEST(defining("f(t)", table("hold", "0, 0.3, 0.8", "1, 0, 1") + "repeat = true").breakpoints ==
                 Numbers({0.3, 0.8, 1.1, 1.6, 1.9}),
             per_element());
}

BOOST_AUTO_TEST_CASE(tables_and_floor_of_unknowns_are_switches) {
  const Problem problem = defining("x + f(x) + 100*floor(x)", table("linear", "0, 1, 3", "0, 1, 7"));
  const auto equations = equations_of(problem);
  equations->set_times(Numbers{0});
  const auto residual = [&](double x) {
    double out = 0;
    equations->residual(States<double>{{&x, 1}, {}}, {&out, 1});
    return -out;
  };
  BOOST_REQUIRE(equations->switch_count() == 2);
  BOOST_TEST(residual(1) == 101);
  BOOST_TEST(residual(1.25) == 101.75);
  BOOST_TEST(std::isnan(residual(4)));
  equations->lock(0, -1);
  equations->lock(1, 1);
  BOOST_TEST(residual(1.25) == 1.25);
}

BOOST_AUTO_TEST_CASE(what_the_language_lacks_gets_its_advice) {
  const std::string short_table = table("linear", "0, 1", "0, 1");
  for (const auto& [text, part] : std::vector<std::pair<std::string, std::string>>{
           {scalar_file("x' = 1j*x"), "imaginary part"},
           {scalar_file("x' = sqrt(-1)*x"), "imaginary part"},
           {scalar_file("x' = x(t - 1)"), "Delays are not supported"},
           {scalar_file("x_t = x_zz"), "partial derivatives"},
           {scalar_file("x(z, t) = 1"), "partial derivatives"},
           {"interval = [0, inf]", "cut it off"},
           {scalar_file("x' = 1", "conditions = ['x(inf) = 1']"), "cut it off"},
           {scalar_file("x = 0 < t < 1"), "(a < t)*(t < b)"},
           {scalar_file("x = integral(x)"), "only stand in a condition"},
           {scalar_file("x = 1", "constants = ['c']"), "'c' is unused"},
           {scalar_file("x = f(t)", short_table), "reaches 2, but the table covers only 0 to 1"},
           {scalar_file("x = f(1.01*sin(pi*t/2))", short_table), "the table covers only"},
           {scalar_file("x = f(t)", table("linear", "0, 2, 2", "0, 1, 2")), "must increase"},
           {scalar_file("x = f(t)", table("spline", "0, 2", "0, 1")), "must be one of"},
           {scalar_file("x = f(t)", table("linear", "0, 2", "0, 'f(1)'")), "cycle"},
           {scalar_file("x = f(t)", "[tables.f]\nfile = 'absent.csv'"), "cannot read 'absent.csv'"},
           {file_of("'x[1:2]'", "'x[i + 1] = 0 for i in 1:2'"),
            "the index is 3, outside the array's range 1:2"},
           {file_of("'x[1:2]'", "'x[i/2] = 0 for i in 1:2'"), "whole number"},
           {file_of("'x[1:2]'", "'x = 0'"), "write an element"},
           {file_of("'x[2]'", "'x[1] = 0'"), "a first and a last index"},
           {file_of("'x[1:1e12]'", "'x[1] = 0'"), "which is the limit"},
           {file_of("'x[1:1e6, 1:1e6]'", "'x[1] = 0'"), "the limit is"},
           {scalar_file("x = sum(i for i in 1:1e6, j in 1:1e6)"), "which are the limits"},
           {scalar_file("x = i for i in 1:1e9"), "which are the limits"},
           {scalar_file("x = floor(1e300*t)"), "which is the limit"},
           {scalar_file("x = dirac(t - 1)"), "which x would itself have to hold"},
           {scalar_file("x' = x*dirac(t - 1)"), "holds no unknown"},
           {scalar_file("x' = dirac(x)"), "cannot depend on unknowns"},
           {scalar_file("x' = step(t - 1)*dirac(t - 1)"), "strength is not defined"},
           {file_of("'x', 'y'", R"("x' = dirac(t) - y", "y = x")", "conditions = ['y(0) = 0']"),
            "may jump with it"}}) {
    check_refusal(text, part);
  }
}
