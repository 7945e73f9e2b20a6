#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <boost/test/unit_test.hpp>

#include "problem/equations.hpp"
#include "problem/nonlinear.hpp"
#include "problem/validate.hpp"
#include "reader/allocations.hpp"
#include "reader/problems.hpp"

using namespace lsdae;
using namespace lsdae::detail;
using namespace lsdae::test;
using boost::test_tools::per_element;
using boost::test_tools::tolerance;

namespace {

/// A matrix at its first time, row by row.
Numbers dense(const Samples& matrix, int rows, int columns) {
  Numbers values(rows * columns);
  std::size_t next = 0;
  for (const Entry& entry : matrix.entries) {
    values[entry.row * columns + entry.column] =
        entry.constant ? *entry.constant : matrix.values[next++ * matrix.times];
  }
  return values;
}

struct AtOneTime {
  AtOneTime(Problem given, double t) : problem(std::move(given)) { equations->set_times({&t, 1}); }

  [[nodiscard]] Numbers residual(const Numbers& x, const Numbers& dx = {}) const {
    Numbers out(x.size());
    equations->residual(States<double>{x, dx}, out);
    return out;
  }
  [[nodiscard]] Numbers by_values(const Numbers& x, const Numbers& dx = {}) const {
    return dense(equations->jacobians({x, dx}).by_values, problem.unknowns, problem.unknowns);
  }
  [[nodiscard]] Numbers by_derivatives(const Numbers& x, const Numbers& dx) const {
    return dense(equations->jacobians({x, dx}).by_derivatives, problem.unknowns, problem.differentiated);
  }

  Problem problem;
  std::unique_ptr<Equations> equations = equations_of(problem);
};

/// Every unknown is exp(t).
struct Growth final : Curve {
  void taylor(double t, int order, std::span<double> coefficients) const override {
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
      coefficients[i] = std::exp(t) / std::tgamma(i % (order + 1) + 1);
    }
  }
};

const std::string mixed =
    file_of("'x', 'y'", R"("x'^2 + sin(t)*x*y = 1", "exp(y) = flux")", "[parameters]\nflux = 't*x^3'");

template <class Real, class View>
void mixed_callback(Real t, std::span<const Real> x, std::span<const Real> dx, View out) {
  using std::sin, std::exp;
  out[0] = dx[0] * dx[0] + sin(t) * x[0] * x[1] - 1;
  out[1] = exp(x[1]) - t * x[0] * x[0] * x[0];
}

void mixed_jacobians(double t, std::span<const double> x, std::span<const double> dx, Values by_x,
                     Values by_dx) {
  by_dx(0, 0) = 2 * dx[0];
  by_x(0, 0) = std::sin(t) * x[1];
  by_x(0, 1) = std::sin(t) * x[0];
  by_x(1, 0) = -3 * t * x[0] * x[0];
  by_x(1, 1) = std::exp(x[1]);
}

Problem from_callback(ResidualFunction residual) {
  return {.end = 2, .unknowns = 2, .differentiated = 1, .residual = std::move(residual)};
}

}  // namespace

BOOST_AUTO_TEST_CASE(formulas_and_callbacks_give_the_same_residual_and_jacobians) {
  for (const auto& [problem, accuracy] : std::vector<std::pair<Problem, double>>{
           {parse_problem(mixed), 1e-15},
           {from_callback({mixed_callback<double, Values>, mixed_jacobians}), 1e-15},
           {from_callback(mixed_callback<double, Values>), 1e-9},
           {from_callback(ResidualFunction::extended(mixed_callback<Extended, ExtendedValues>)), 1e-15}}) {
    BOOST_TEST(!is_linear(problem));
    const AtOneTime at(problem, 0.5);
    const double s = std::sin(0.5);
    const auto check = [within = accuracy](const Numbers& values, const Numbers& expected) {
      for (std::size_t i = 0; i < expected.size(); ++i) {
        BOOST_TEST(values.at(i) == expected[i], tolerance(within));
      }
    };
    check(at.residual({2, 3}, {5}), {24 + 6 * s, std::exp(3) - 4});
    check(at.by_values({2, 3}, {5}), {3 * s, 2 * s, -6, std::exp(3)});
    check(at.by_derivatives({2, 3}, {5}), {10, 0});
    // A tiny unknown beside large terms still has its derivatives.
    check(at.by_values({2, 1e-20}, {0.5}), {0, 2 * s, -6, 1});

    const Numbers x{2, 3};
    const std::vector<Extended> precise{2, 3, 0.5};
    std::vector<Extended> out(2);
    BOOST_TEST(allocations_when_repeated([&] {
                 at.equations->set_times(std::span(precise).last(1));
                 at.equations->residual(States<Extended>{precise, precise}, out);
                 at.equations->jacobians({x, x});
               }) == 0);
    if (at.equations->has_extended_data()) {
      BOOST_TEST(abs(out[1] - (exp(Extended(3)) - 4)).high < 1e-29);
    }
  }
}

BOOST_AUTO_TEST_CASE(only_a_nonlinear_term_that_stays_makes_a_file_nonlinear) {
  BOOST_TEST(
      is_linear(parse_problem(scalar_file("x' = drag + eps*x^2", "[parameters]\neps = 0\ndrag = '-t*x'"))));
  BOOST_TEST(!is_linear(parse_problem(scalar_file("(x^2)' = 1"))));
  const Problem problem = parse_problem(scalar_file("x' = x", "conditions = ['x(0)^2 = 1']"));
  BOOST_TEST(!is_linear(problem));
  BOOST_TEST(equations_of(problem)->is_linear());
}

BOOST_AUTO_TEST_CASE(higher_derivatives_and_brackets_add_unknowns_as_in_linear_files) {
  const AtOneTime at(parse_problem(scalar_file("x'' + x*x' + (x^2)' = 0")), 0);
  BOOST_TEST(at.problem.names == std::vector<std::string>({"x", "x'", "(x^2)"}), per_element());
  BOOST_TEST(at.residual({2, 3, 5}, {7, 11, 13}) == Numbers({11 + 6 + 13, 7 - 3, 4 - 5}), per_element());
}

BOOST_AUTO_TEST_CASE(outside_a_domain_the_residual_is_nan) {
  BOOST_TEST(std::isnan(AtOneTime(parse_problem(scalar_file("sqrt(x) = 1")), 0).residual({-1})[0]));
  const AtOneTime gated(parse_problem(scalar_file("x + step(x)*sqrt(x) + step(t - 1)*x*log(t - 0.5) = 1")),
                        0);
  BOOST_TEST(gated.residual({-1})[0] == -2);
  BOOST_TEST(gated.by_values({-1})[0] == 1);
  BOOST_TEST(gated.problem.breakpoints == Numbers{1}, per_element());
  BOOST_CHECK_THROW(parse_problem(scalar_file("x' = x^2 + 1/(t - 1)")), InvalidInput);
}

BOOST_AUTO_TEST_CASE(a_locked_switch_keeps_its_branch) {
  const AtOneTime at(parse_problem(scalar_file("abs(x) + 10*sign(-x) + 100*max(x, t) + step(t - x) = 0")), 1);
  BOOST_REQUIRE(at.equations->switch_count() == 2);
  BOOST_TEST(at.equations->describe_switch(1) == "max(x, t)");
  Numbers arguments(2);
  at.equations->switch_arguments(States<double>{Numbers{-2}, {}}, arguments);
  BOOST_TEST(arguments == Numbers({-2, -3}), per_element());
  BOOST_TEST(at.residual({-2})[0] == 2 + 10 + 100 + 1);
  BOOST_TEST(at.by_values({-2})[0] == -1);
  at.equations->lock(0, 1);
  at.equations->lock(1, 1);
  BOOST_TEST(at.residual({-2})[0] == -2 - 10 - 200);
  BOOST_TEST(at.by_values({-2})[0] == 101);

  const AtOneTime contact(parse_problem(scalar_file("x + max(x, 0)^1.5 = 0")), 1);
  BOOST_TEST(contact.by_values({-2})[0] == 1);
  contact.equations->lock(0, 1);
  BOOST_TEST(contact.residual({-2})[0] == -2);
}

BOOST_AUTO_TEST_CASE(a_condition_is_replaced_by_its_tangent) {
  Problem problem = parse_problem(scalar_file(
      "x' = x", "conditions = ['energy(0)*x(2) = 0.1', 'x(2) = 1']\n[parameters]\nenergy = '(1 + t)*x^2'"));
  problem.nonlinear_conditions.emplace_back(
      [](auto /*at_start*/, auto at_end) { return at_end[0] * at_end[0]; });
  const std::vector<Extended> ends{2, 3};
  const std::vector<SparseCondition> conditions =
      linearized_conditions(problem, {ends.data(), 1}, {&ends[1], 1});
  BOOST_REQUIRE(conditions.size() == 3);
  BOOST_TEST(conditions[1].terms.at(0).factor.high == 12);
  BOOST_TEST(conditions[1].terms.at(1).factor.high == 4);
  BOOST_TEST(abs(conditions[1].value - to_extended("24.1")).high < 1e-29);
  BOOST_TEST(conditions[2].terms.at(0).factor.high == 6, tolerance(1e-9));
  const std::vector<EndsUsed> used = ends_used(problem);
  BOOST_TEST((used[1].start && used[1].end && !used[2].start && used[2].end));
}

BOOST_AUTO_TEST_CASE(a_guess_extends_to_the_added_unknowns) {
  const Problem problem =
      parse_problem(file_of("'x', 'y', 'z'", R"("x'' = x*y", "y = twice", "z = y")",
                            "[parameters]\ntwice = '2*x'\n[guess]\nx = 't^2'\ny = 'twice'"));
  Numbers values(4, -1);
  apply_guess(problem, Numbers{1.5}, values);
  BOOST_TEST(values == Numbers({2.25, 3, 4.5, -1}), per_element());
}

BOOST_AUTO_TEST_CASE(the_linearization_has_the_jacobians_and_their_series) {
  const Problem problem = parse_problem(scalar_file("x*x' + t*x^2 = 1", "conditions = ['x(0)^2 = 4']"));
  const Problem linear = linearized(problem, std::make_shared<Growth>());
  BOOST_TEST(is_linear(linear));
  BOOST_TEST(linear.conditions.at(0).at_start.at(0) == 2);
  BOOST_TEST(linear.conditions.at(0).value == 5);
  // Along exp(t): A = exp(t), B = (1 + 2 t) exp(t) and q = 1 + (1 + t) exp(2 t).
  const double e = std::exp(1);
  BOOST_TEST(a_at(linear, 1)[0] == e, tolerance(1e-15));
  BOOST_TEST(b_at(linear, 1)[0] == 3 * e, tolerance(1e-15));
  BOOST_TEST(q_at(linear, 1)[0] == 1 + 2 * e * e, tolerance(1e-15));
  Samples series;
  BOOST_REQUIRE(Source::of(linear.forcing).taylor(1, 1, 0, 2, series));
  BOOST_TEST(series.values == Numbers({2, 3, 4}), per_element());
  Source::of(linear.value_matrix).taylor(1, 1, 0, 2, series);
  BOOST_TEST(series.values == Numbers({1, 3, 2.5}), per_element());
  // On the curve, the linear residual is the nonlinear one in all digits.
  const Extended on_curve =
      (extended_at(linear.derivative_matrix, 1) + extended_at(linear.value_matrix, 1)) * e;
  BOOST_TEST(abs(on_curve - extended_at(linear.forcing, 1) - (Extended(e) * e * 2 - 1)).high < 1e-29);
}
