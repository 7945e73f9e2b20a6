#include <fmt/core.h>
#include <lsdae/error.hpp>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <numeric>

#include "harness/messages.hpp"
#include "problem/validate.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;

namespace {

using Names = std::vector<std::string>;

/// Checks that the exact solution meets all equations and conditions, up to rounding in their terms.
void check_exact(const Problem& p) {
  BOOST_REQUIRE((p.exact && p.without_exact.empty()));
  const int m = p.unknowns;
  const int k = p.differentiated;
  for (const double share : {1e-5, 0.21, 0.77}) {
    const double t = p.start + share * (p.end - p.start);
    const auto [a, b, q, x] = std::tuple(a_at(p, t), b_at(p, t), q_at(p, t), x_at(p, t));
    const Numbers slope = value_at(p.exact_derivative, k, 1, t);
    for (int i = 0; i < m; ++i) {
      double residual = -q[i];
      double size = 1;
      for (int j = 0; j < m + k; ++j) {
        const double term = j < m ? b[i * m + j] * x[j] : a[i * k + j - m] * slope[j - m];
        residual += term;
        size += std::abs(term);
      }
      BOOST_TEST(std::abs(residual) < 1e-14 * size, p.name << ", row " << i << ": " << residual);
    }
  }
  for (const Condition& c : p.conditions) {
    const double sum =
        std::inner_product(c.at_start.begin(), c.at_start.end(), x_at(p, p.start).begin(), 0.0) +
        std::inner_product(c.at_end.begin(), c.at_end.end(), x_at(p, p.end).begin(), 0.0);
    BOOST_TEST(std::abs(sum - c.value) < 1e-13, c.text);
  }
}

std::vector<Entry> entries_of(const Coefficient& coefficient) {
  Samples samples;
  coefficient.sample(Numbers{0.5}, samples);
  return samples.entries;
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_built_in_problems_have_the_published_rows) {
  const Problem first = read_problem("index3");
  BOOST_TEST(first.name == "index3");
  BOOST_TEST(first.names == Names({"x2", "x3", "x1"}));
  BOOST_TEST(first.shown == std::vector<int>({2, 0, 1}));
  BOOST_TEST(a_at(first, 3) == Numbers({1, 0, -6, 1, 0, 0}));
  BOOST_TEST(b_at(first, 3) == Numbers({0, 0, 1, -1, 0, 0, -6, 1, 0}));

  const Problem second = read_problem("hessenberg2");
  BOOST_TEST(a_at(second, 1) == Numbers({1, 0, 0, 1, 0, 0}));
  BOOST_TEST(b_at(second, 1) == Numbers({-1, -1, -1, -625, -1, 25, 26, 1, 0}));
  BOOST_TEST(second.conditions.at(0).at_start == Numbers({1, 0, 0}));

  const Problem third = read_problem("campbell_moore");
  BOOST_TEST(
      (third.unknowns == 7 && third.differentiated == 6 && third.end == 5 && third.conditions.size() == 4));
  const double s = std::sin(1);
  const double c = std::cos(1);
  const std::vector<Numbers> rows{{0, 0, 0, -1, 0, 0, 0},
                                  {0, 0, 0, 0, -1, 0, 0},
                                  {0, 0, 0, 0, 0, -1, 0},
                                  {0, 0, s, 0, 1, -c, -10 * c * c},
                                  {0, 0, -c, -1, 0, -s, -10 * s * c},
                                  {0, 0, 1, 0, 0, 0, 10 * s},
                                  {10 * c * c, 10 * s * c, -10 * s, 0, 0, 0, 0}};
  const Numbers b = b_at(third, 1);
  for (int i = 0; i < 49; ++i) {
    BOOST_CHECK_SMALL(b[i] - rows[i / 7][i % 7], 4e-15);
  }
}

BOOST_AUTO_TEST_CASE(the_exact_solutions_hold_for_any_parameters) {
  for (const char* value : {"-2", "0.5", "7*pi", "1 + t"}) {
    check_exact(read_problem("index3", {{"eta", value}}));
    check_exact(read_problem("hessenberg2", {{"eta", value}, {"lambda", "3"}}));
    check_exact(read_problem("campbell_moore", {{"rho", value}}));
  }
  for (const auto& file : std::filesystem::directory_iterator(LSDAE_TEST_DATA "/problems")) {
    if (const Problem problem = read_problem(file.path()); problem.exact) {
      BOOST_TEST(problem.name == file.path().stem().string());
      check_exact(problem);
    }
  }
}

BOOST_AUTO_TEST_CASE(higher_derivatives_and_brackets_add_unknowns) {
  const std::string rest = "[parameters]\nC = '2 + t'\nU = 'sin(t)'\nV = 'exp(t)'\n[exact]\nu = 'U'\nv = 'V'";
  const std::initializer_list<std::tuple<const char*, Names, int>> cases{
      {"u + v", {"u", "v"}, 0},
      {"(v)' + u", {"v", "u"}, 1},
      {"u' + v'(t)", {"u", "v"}, 2},
      {"v''' + v' + u(t)", {"v", "v''", "v'", "u"}, 3},
      {"(u - v)' + t*(u-v)'", {"(u - v)", "u", "v"}, 1},
      {"(C(t)*v)' + u", {"(C(t)*v)", "u", "v"}, 1},
      {"(u - v)''", {"(u - v)'", "(u - v)", "u", "v"}, 2},
      {"(C*(u + t)' - v/C)'", {"(C*(u + t)' - v/C)", "(u + t)", "u", "v"}, 2}};
  for (const auto& [left, names, differentiated] : cases) {
    const std::string right = replaced(replaced(left, "u", "U"), "v", "V");
    const Problem problem =
        parse_problem(file_of("'u', 'v'", fmt::format(R"("{} = {}", "u = U")", left, right), rest));
    BOOST_TEST(problem.names == names, left);
    BOOST_TEST(problem.differentiated == differentiated, left);
    BOOST_TEST(
        (problem.names.at(problem.shown.at(0)) == "u" && problem.names.at(problem.shown.at(1)) == "v"));
    check_exact(problem);
  }
}

BOOST_AUTO_TEST_CASE(zero_entries_are_dropped_and_constant_ones_are_marked) {
  const Problem problem = parse_problem(
      file_of("'x', 'y'", R"("eps*x'' + t*y + 3*x = y*t", "y/4 - x + x = t")", "[parameters]\neps = 0"));
  BOOST_TEST((problem.unknowns == 2 && problem.differentiated == 0));
  const std::vector<Entry> b = entries_of(value_matrix_of(problem));
  BOOST_REQUIRE(b.size() == 2);
  BOOST_TEST((b[0].constant == 3 && b[1].constant == 0.25));
  const std::vector<Entry> q = entries_of(forcing_of(problem));
  BOOST_TEST((q.size() == 1 && q.at(0).row == 1 && !q.at(0).constant));
}

BOOST_AUTO_TEST_CASE(conditions_take_derivatives_brackets_parameters_and_both_ends) {
  const std::string rest =
      R"x(conditions = ["x(0) + 4*exp(L) = 2*x(L) + 2*f(4/2) + 1", "x'(0) = f'(0)", "x''(2) = exp(2)",
    "(t*x + y)(2) = 3*f(2)", "(x - 2*y)'(0) = -1", "y(0.2*10)/a = f(2)/3"]
    [parameters]
    L = 2
    a = 3
    f = "exp(t)"
    [exact]
    y = "x'"
    x = "f")x";
  const Problem problem = parse_problem(file_of("'x', 'y'", R"("x' = y", "y = x")", rest));
  BOOST_TEST(problem.conditions.at(0).at_start.at(0) == 1);
  BOOST_TEST(problem.conditions.at(0).at_end.at(0) == -2);
  BOOST_TEST(problem.conditions.at(1).text == "x'(0) = f'(0)");
  BOOST_TEST(problem.shown.size() == 2);
  check_exact(problem);
}

BOOST_AUTO_TEST_CASE(a_partial_exact_table_lists_what_it_leaves_open) {
  const Problem problem =
      parse_problem(file_of("'x', 'y'", R"("x'' = y", "(x + y)' = 0")", "[exact]\nx = 't^2'"));
  Names open;
  for (const int unknown : problem.without_exact) {
    open.push_back(problem.names.at(unknown));
  }
  BOOST_TEST(open == Names({"(x + y)", "y"}));
  BOOST_TEST(!parse_problem(scalar_file("x = 1")).exact);
}

BOOST_AUTO_TEST_CASE(switches_of_the_equations_become_breakpoints) {
  const std::string rest =
      "breakpoints = [1.75, '0.1 + 0.2']\n[parameters]\nunused = 'step(t - 0.1)'\n[exact]\nx = \"step(t - "
      "0.2)'\"";
  const Problem problem =
      parse_problem(scalar_file("abs(t - 1)*x' + max(t, 1.5)*x = step(t - 0.3) + step(t - 9)", rest));
  BOOST_TEST(problem.breakpoints == Numbers({0.3, 1, 1.5, 1.75}));
}

BOOST_AUTO_TEST_CASE(just_inside_a_breakpoint_the_data_have_their_one_sided_limits) {
  for (const char* wave :
       {"sign(sin(20*t))", "sign(sin(20*t + 1000))", "sign(t + 1000 - 1000.5)", "2*step(1.5 - exp(t)) - 1",
        "sign(exp(t) - 1)", "sign(sin(pi*t + pi))", "sign(abs(sin(9*t)) - 0.5)"}) {
    const Problem problem = parse_problem(scalar_file(fmt::format("x = {}", wave)));
    Numbers mesh = breakpoints_of(problem);
    mesh.insert(mesh.begin(), 0);
    mesh.push_back(2);
    for (std::size_t i = 1; i < mesh.size(); ++i) {
      const Numbers middle = q_at(problem, (mesh[i - 1] + mesh[i]) / 2);
      BOOST_TEST(mesh[i] - mesh[i - 1] > 1e-3, wave);
      BOOST_TEST(q_at(problem, just_inside(mesh[i - 1], mesh[i])) == middle,
                 wave << " after " << mesh[i - 1]);
      BOOST_TEST(q_at(problem, just_inside(mesh[i], mesh[i - 1])) == middle, wave << " before " << mesh[i]);
    }
  }
}

BOOST_AUTO_TEST_CASE(an_impulse_is_never_read_as_zero) {
  for (const char* equation :
       {"x = step(t - 1)'", "x = abs(t - 1)''", "x*f' = 1", "x = 3*g", "(x + f')' = 0"}) {
    CHECK_THROWS_WITH(parse_problem(scalar_file(equation, "[parameters]\nf = 't + sign(t - 1)'\ng = \"f'\"")),
                      Error, "impulse");
  }
  const Problem problem = parse_problem(scalar_file("(x - step(t - 0.5))' = (step(t - 1)*(t - 1)^2)''"));
  BOOST_TEST(problem.breakpoints == Numbers({0.5, 1}));
  BOOST_TEST(q_at(problem, 1.5).at(0) == 2);
}

BOOST_AUTO_TEST_CASE(a_long_piecewise_linear_waveform_can_be_differentiated) {
  std::string wave = "0";
  for (int i = 1; i <= 10000; ++i) {
    wave += fmt::format(" + 2*max(t - {}/8192, 0)", i);
  }
  const Problem problem = parse_problem(scalar_file("x = (" + wave + ")'"));
  BOOST_TEST(problem.breakpoints.size() == 10000);
  BOOST_TEST(q_at(problem, 1.5).at(0) == 20000);
}

BOOST_AUTO_TEST_CASE(the_sources_give_taylor_coefficients_and_features) {
  const Problem problem = parse_problem(scalar_file("t^2*x = exp(-((t - 0.37)/1e-5)^2)"));
  Samples samples;
  BOOST_TEST(Source::of(problem.value_matrix).taylor(1, 1, 0, 3, samples));
  BOOST_TEST(samples.values == Numbers({0, 0, 1, 0}));
  BOOST_CHECK_CLOSE_FRACTION(Source::of(problem.forcing).features(0, 2).at(0).time, 0.37, 1e-12);
  BOOST_TEST(Source::of(problem.forcing).features(1, 2).empty());
}

BOOST_AUTO_TEST_CASE(large_systems_and_long_chains_of_parameters_are_read) {
  std::string unknowns;
  std::string equations;
  for (int i = 0; i < 1000; ++i) {
    unknowns += fmt::format("'x{}', ", i);
    equations += fmt::format("\"x{}' = x{} - p0'*x{}\",\n", i, (i + 1) % 1000, i);
  }
  // Each uses the next twice, so that writing them out would double the length each time.
  std::string parameters = "[parameters]\np20000 = 't^2'\n";
  for (int i = 0; i < 20000; ++i) {
    parameters += fmt::format("p{0} = '(p{1} + p{1})/2'\n", i, i + 1);
  }
  const Problem problem = parse_problem(file_of(unknowns, equations, parameters));
  BOOST_TEST(entries_of(value_matrix_of(problem)).size() == 2000);
  BOOST_TEST(b_at(problem, 1.5).back() == 3);
}
