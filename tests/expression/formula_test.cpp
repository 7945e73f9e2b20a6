#include <fmt/core.h>

#include <boost/test/unit_test.hpp>
#include <numeric>
#include <random>

#include "expression/probe.hpp"
#include "formulas.hpp"

using namespace lsdae::detail;
using lsdae::test::Formula;

namespace {

/// A random formula, printed with no more brackets than it needs, and its value computed directly.
struct Printed {
  std::string text;
  double value = 0;
  /// 1 for a sum, 2 a product, 3 a sign, 4 a power, 5 an atom.
  int binding = 5;

  [[nodiscard]] std::string at_least(int needed) const { return binding < needed ? "(" + text + ")" : text; }
};

Printed random_function(std::mt19937& random, const Printed& a) {
  // The arguments stay within each function's domain.
  const std::string inside = "sin(" + a.text + ")/2";
  const std::string positive = "2 + cos(" + a.text + ")";
  const double u = std::sin(a.value) / 2;
  const double p = 2 + std::cos(a.value);
  const std::array<Printed, 15> choices{
      {{"sin(" + a.text + ")", std::sin(a.value)},
       {"cos(" + a.text + ")", std::cos(a.value)},
       {"atan(" + a.text + ")", std::atan(a.value)},
       {"tanh(" + a.text + ")", std::tanh(a.value)},
       {"erf(" + a.text + ")", std::erf(a.value)},
       {"abs(" + a.text + ")", std::abs(a.value)},
       {"tan(" + inside + ")", std::tan(u)},
       {"asin(" + inside + ")", std::asin(u)},
       {"acos(" + inside + ")", std::acos(u)},
       {"sinh(" + inside + ")", std::sinh(u)},
       {"cosh(" + inside + ")", std::cosh(u)},
       {"exp(" + inside + ")", std::exp(u)},
       {"log(" + positive + ")", std::log(p)},
       {"sqrt(" + positive + ")", std::sqrt(p)},
       {"(" + positive + ")^-sin(" + a.text + ")", std::pow(p, -2 * u), 4}}};
  return choices.at(random() % choices.size());
}

Printed random_formula(std::mt19937& random, int depth, double t) {
  if (depth == 0) {
    const double number = static_cast<double>(random() % 2000) / 1000;
    return random() % 3 == 0 ? Printed{fmt::format("{}", number), number} : Printed{"t", t};
  }
  const Printed a = random_formula(random, depth - 1, t);
  const Printed b = random_formula(random, static_cast<int>(random() % depth), t);
  switch (random() % 11) {
    case 0:
      return {a.text + " + " + b.at_least(2), a.value + b.value, 1};
    case 1:
      return {a.text + "-" + b.at_least(2), a.value - b.value, 1};
    case 2:
      return {a.at_least(2) + "*" + b.at_least(3), a.value * b.value, 2};
    case 3:
      return {a.at_least(2) + "/(1 + " + b.at_least(5) + "**2)", a.value / (1 + b.value * b.value), 2};
    case 4:
      return {"-" + a.at_least(3), -a.value, 3};
    case 5:
      return {a.at_least(5) + "^3", std::pow(a.value, 3), 4};
    case 6:
      return {"max(" + a.text + ", " + b.text + ")", std::max(a.value, b.value)};
    case 7:
      return {"min(" + a.text + ", " + b.text + ")", std::min(a.value, b.value)};
    default:
      return random_function(random, a);
  }
}

bool agree(double a, double b, double tolerance) { return std::abs(a - b) <= tolerance * (1 + std::abs(b)); }

}  // namespace

BOOST_AUTO_TEST_CASE(operators_bind_as_in_mathematics) {
  const std::initializer_list<std::pair<const char*, double>> at_two{
      {"-t^2", -4},      {"t^3^2", 512}, {"t^-1", 0.5}, {"t**3", 8},      {"8/t/t", 2},
      {"1 - t - t", -3}, {"t*-3", -6},   {"- -+t", 2},  {"(t^3)''", 12},  {"3·t×t−1", 11},
      {"t²+t³", 12},     {"(t^4)″", 48}, {"(t*t)′", 4}, {"(t*t)’", 4},    {"1d-3*t", 0.002},
      {".5*t + 1.", 2},  {"2.5D+1", 25}, {"1e−1", 0.1}, {"step(t-2)", 1}, {"sign(t-2)", 0},
      {"sign(1-t)", -1}, {"t^10", 1024}, {"t^0", 1},    {"max(0,5)", 5},  {"π - pi", 0}};
  for (const auto& [text, value] : at_two) {
    BOOST_TEST(Formula(text).at(2) == value, text);
  }
}

BOOST_AUTO_TEST_CASE(a_printed_formula_has_the_same_values_and_the_numerical_derivative) {
  std::mt19937 random(2024);
  for (int trial = 0; trial < 1500; ++trial) {
    const double t = 0.2 + std::fmod(0.6180339887 * (trial + 1), 1.0);
    const Printed printed = random_formula(random, 1 + trial % 4, t);
    const Formula formula(printed.text);
    // Rounding may differ, since powers become products.
    BOOST_TEST(agree(formula.at(t), printed.value, 1e-11), printed.text);

    const double h = 1e-6;
    const double slope = Formula("(" + printed.text + ")'").at(t);
    BOOST_TEST(agree((formula.at(t + h) - formula.at(t - h)) / (2 * h), slope, 1e-5), printed.text);

    const std::vector<double> taylor = formula.taylor(t, 4);
    BOOST_TEST(agree(taylor[1], slope, 1e-11), printed.text);
    BOOST_TEST(agree(24 * taylor[4], Formula("(" + printed.text + ")''''").at(t), 1e-8), printed.text);

    SearchBudget budget(0);
    const Range range = Probe(formula.scope.graph, formula.id, budget).over({t - 0.1, t + 0.05}).front();
    const bool escapes = formula.at(t) < range.low - 1e-14 || formula.at(t) > range.high + 1e-14;
    BOOST_TEST(!escapes, printed.text);
  }
}

BOOST_AUTO_TEST_CASE(taylor_coefficients_are_those_of_the_known_series) {
  const std::vector<double> exponential = Formula("exp(2*t)").taylor(0, 12);
  const std::vector<double> geometric = Formula("1/(1 - t)").taylor(0, 12);
  const std::vector<double> logarithm = Formula("log(1 + t)").taylor(0, 12);
  for (int j = 1; j <= 12; ++j) {
    BOOST_CHECK_CLOSE_FRACTION(exponential[j], std::pow(2, j) / std::tgamma(j + 1), 1e-14);
    BOOST_TEST(geometric[j] == 1);
    BOOST_CHECK_CLOSE_FRACTION(logarithm[j], (j % 2 == 1 ? 1.0 : -1.0) / j, 1e-15);
  }
  BOOST_TEST(Formula("t^2").taylor(0, 3) == std::vector<double>({0, 0, 1, 0}));
  BOOST_TEST(Formula("t^11").taylor(0, 12)[11] == 1);
  BOOST_TEST(Formula("t^2.5").taylor(0, 2) == std::vector<double>(3));
  BOOST_TEST(Formula("sqrt(max(t - 1, 0))").taylor(0, 2) == std::vector<double>(3));
  BOOST_TEST(Formula("abs(t)").taylor(0, 1)[1] == 1);
  BOOST_TEST(!std::isfinite(Formula("sqrt(t)").taylor(0, 1)[1]));
}

BOOST_AUTO_TEST_CASE(what_is_switched_off_or_saturated_may_overflow) {
  for (const char* text : {"step(t - 1)*exp((1 - t)/1e-3)", "step(t - 1)*sqrt(t - 1)",
                           "(1/(1 + exp((1 - t)/1e-3)))''", "(1/cosh((t - 1)/1e-3)^2)'"}) {
    const Formula formula(text);
    // The exponent passes the threshold of overflow, 709.8.
    for (int i = 0; i < 700; ++i) {
      BOOST_REQUIRE_MESSAGE(std::abs(formula.at(i * 1e-3)) < 1e-100, text << " at " << i * 1e-3);
    }
  }
  BOOST_TEST(Formula("1/(1 + exp((1 - t)/1e-3))").taylor(0.295, 3)[3] == 0);
  BOOST_TEST(std::isnan(Formula("max(0, step(log(t)))").at(-1)));
}

BOOST_AUTO_TEST_CASE(a_program_shares_its_work_and_reuses_its_registers) {
  const Program shared = Formula("sin(2*t)*cos(t*2) + cos(2*t)*sin(2*t)").program();
  // The time, its double, sine and cosine together, their product, and the sum.
  BOOST_TEST(shared.instructions.size() == 5);

  std::string sum = "0";
  for (int i = 1; i <= 50000; ++i) {
    sum += fmt::format(" + {}*t", i);
  }
  const Formula formula(sum);
  BOOST_TEST(formula.program().registers <= 5);
  BOOST_TEST(formula.at(2) == 50000.0 * 50001);
}

BOOST_AUTO_TEST_CASE(all_outputs_are_right_over_several_blocks) {
  Graph graph;
  const Id sine = graph.apply(Op::sin, graph.time());
  const std::array formulas{sine, graph.time(), graph.constant(3), sine,
                            graph.multiply(sine, graph.apply(Op::cos, graph.time()))};
  std::vector<double> times(301);
  std::iota(times.begin(), times.end(), 0);
  std::vector<double> values(formulas.size() * times.size());
  run(compile(graph, formulas), times, values);
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double t = times[i];
    const std::array expected{std::sin(t), t, 3.0, std::sin(t), std::sin(t) * std::cos(t)};
    for (std::size_t f = 0; f < formulas.size(); ++f) {
      BOOST_CHECK_SMALL(values[f * times.size() + i] - expected[f], 1e-15);
    }
  }
}

BOOST_AUTO_TEST_CASE(high_derivatives_of_compositions_stay_small) {
  const Formula formula("(exp(sin(t))/(2 + cos(t)))" + std::string(20, '\''));
  BOOST_TEST(formula.scope.graph.size() < 20000);
  const double coefficient = Formula("exp(sin(t))/(2 + cos(t))").taylor(0.3, 20)[20];
  BOOST_CHECK_CLOSE_FRACTION(formula.at(0.3), coefficient * std::tgamma(21), 1e-9);
}
