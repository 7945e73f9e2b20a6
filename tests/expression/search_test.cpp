#include <boost/test/unit_test.hpp>
#include <numbers>

#include "expression/features.hpp"
#include "expression/singularities.hpp"
#include "expression/switches.hpp"
#include "formulas.hpp"
#include "harness/messages.hpp"

using namespace lsdae::detail;
using lsdae::test::Formula;
using std::numbers::pi;

namespace {

constexpr Range interval{0, 2};
using Times = std::vector<double>;

Times inner_switches(const char* text) {
  Formula formula(text);
  Times times;
  for (const Switch& found :
       SwitchFinder(formula.scope.graph, interval.low, interval.high).switches_of({&formula.id, 1})) {
    if (found.time > interval.low && found.time < interval.high) {
      times.push_back(found.time);
    }
  }
  return times;
}

std::optional<double> first_jump(const char* text) {
  Formula formula(text);
  const std::vector<Switch> jumps =
      SwitchFinder(formula.scope.graph, interval.low, interval.high).jumps_of(formula.id);
  return jumps.empty() ? std::nullopt : std::optional(jumps.front().time);
}

std::optional<Singularity> singularity(const char* text) {
  const Formula formula(text);
  return find_singularity(formula.scope.graph, {&formula.id, 1}, interval);
}

std::vector<NarrowFeature> features(const char* text) {
  const Formula formula(text);
  return narrow_features(formula.scope.graph, {&formula.id, 1}, interval);
}

}  // namespace

BOOST_AUTO_TEST_CASE(linear_arguments_switch_at_their_exact_zeros) {
  BOOST_TEST(inner_switches("step(t - 0.3) + sign(3*t - 1) + abs(t - pi/2)") ==
             Times({0.3, 1.0 / 3, pi / 2}));
  BOOST_TEST(inner_switches("step((t - 0.3)/1e-3) + step(0.1 + 0.2 - t)") == Times{0.3});
  BOOST_TEST(inner_switches("min(t, 0.25) + max(1, t) + sign(t + 1000 - 1000.5)") == Times({0.25, 0.5, 1}));
  BOOST_TEST(inner_switches("step(t - 1e-18) + step(t - 5) + step(t)") == Times{1e-18});
}

BOOST_AUTO_TEST_CASE(all_switches_of_a_square_wave_are_found_to_the_last_bits) {
  const Times times = inner_switches("sign(sin(2000*t))");
  BOOST_REQUIRE(times.size() == 1273);
  for (std::size_t i = 0; i < times.size(); ++i) {
    BOOST_CHECK_CLOSE_FRACTION(times[i], (i + 1) * pi / 2000, 1e-15);
  }
  CHECK_THROWS_WITH(inner_switches("sign(sin(1e7*t))"), LimitExceeded, "more than 100000 times");
}

BOOST_AUTO_TEST_CASE(no_pulse_is_too_brief_to_be_found) {
  BOOST_TEST(inner_switches("step(1e-9 - abs(t - 0.37))") == Times({0.369999999, 0.37, 0.370000001}));
  BOOST_TEST(inner_switches("step(sin(1000*t) - 0.9999999)").size() == 2 * 319);
  BOOST_TEST(inner_switches("step(1/(t - 1))") == Times{1});
}

BOOST_AUTO_TEST_CASE(rounding_makes_no_switches) {
  for (const char* text :
       {"abs(cos(t - 1) - 1)", "abs(t*t - 0.2*t + 0.01)", "max(t, abs(t))", "step(1 - exp(t))",
        "sign(sin(t + pi))", "sign(1 - cos(t))", "sign(sin(pi*t/2))"}) {
    BOOST_TEST(inner_switches(text).empty(), text);
  }
  BOOST_TEST(inner_switches("max(sin(2*t), 2*sin(t)*cos(t))").size() <= 1);
  BOOST_TEST(inner_switches("abs(t^3 - 0.3*t^2 + 0.03*t - 0.001)").size() == 1);
  BOOST_TEST(inner_switches("abs(step(t - 1)*t - step(t - 1.5)*t)") == Times({1, 1.5}));
}

BOOST_AUTO_TEST_CASE(jumps_are_told_from_kinks) {
  for (const char* text :
       {"step(t - 1)", "abs(t - 1)'", "1e6 + 1e-6*step(t - 1)", "1e-30*sign(t - 1)", "max(t, 1)'",
        "(step(t - 1)*(t - 1)^2)''", "exp(20*t) + step(t*t - 1)", "sqrt((t - 1)^2)'"}) {
    BOOST_TEST(first_jump(text).value_or(0) == 1, text);
  }
  for (const char* text : {"abs(t - 1)", "(step(t - 1)*(t - 1)^2)'", "step(t - 0.1)*(exp(t) - exp(0.1))",
                           "step(t)", "(step(t - 0.1)*(t*t - 0.2*t + 0.01))'", "sign(sin(20*t))*sin(20*t)",
                           "step(t - 3)", "sqrt(max(t - 1, 0))", "step(t - 1) + step(1 - t)"}) {
    BOOST_TEST(!first_jump(text), text);
  }
}

BOOST_AUTO_TEST_CASE(poles_and_undefined_stretches_are_located) {
  const std::initializer_list<std::pair<const char*, double>> cases{{"1/t", 0},
                                                                    {"log(t)", 0},
                                                                    {"1/(t - 0.5)^2", 0.5},
                                                                    {"tan(t)", pi / 2},
                                                                    {"sin(sqrt(t - 0.5))", 0},
                                                                    {"(2 - t)^-0.5", 2},
                                                                    {"sqrt(abs(t - 1))'", 1}};
  for (const auto& [text, time] : cases) {
    BOOST_TEST(std::abs(singularity(text).value_or(Singularity{0, -1}).time - time) < 1e-12, text);
  }
  BOOST_TEST(std::abs(singularity("sqrt((t - 1)^2 - 1e-12)").value().time - 1) < 1e-6);
  for (const char* text : {"sin(t)/t", "sin(t - 1)/(t - 1)", "t*log(t)", "exp(-1/t)", "sqrt(2*t - t*t)",
                           "(exp(t) - 1 - t)/t^2", "1/(1e-20 + (t - 1)^2)", "1/cosh((t - 1)/1e-5)"}) {
    BOOST_TEST(!singularity(text), text);
  }
}

BOOST_AUTO_TEST_CASE(narrow_features_are_found_with_their_widths) {
  const std::initializer_list<std::tuple<const char*, double, double>> cases{
      {"exp(-((t - 0.37)/1e-5)^2)", 0.37, 1e-5}, {"tanh((t - 1)/1e-6)", 1, 1e-6},
      {"1/(1e-8 + (t - 0.7)^2)", 0.7, 1e-4},     {"erf(1e4*(t*t - 1))", 1, 5e-5},
      {"atan((t - 0.5)/1e-7)", 0.5, 1e-7},       {"exp(-1e6*t)", 0, 1e-6},
      {"exp(-abs(t - 1.2)/1e-4)", 1.2, 1e-4},    {"1/(1 + exp((1 - t)/1e-4))", 1, 1e-4},
      {"sin(t)^1000000", pi / 2, 1.4e-3},        {"exp(1e8*(cos(t - 1) - 1))", 1, 1.4e-4},
      {"2^(-(t - 1)^2*1e8)", 1, 1.2e-4},         {"sqrt(1e-10 + (t - 1)^2)", 1, 1e-5}};
  for (const auto& [text, time, width] : cases) {
    const std::vector<NarrowFeature> found = features(text);
    BOOST_REQUIRE_MESSAGE(found.size() == 1, text << " has " << found.size());
    BOOST_TEST(std::abs(found[0].time - time) < width / 100, text);
    BOOST_TEST((found[0].width > 0.9 * width && found[0].width < 2.1 * width), text);
  }
  BOOST_TEST(features("exp(-1e6*sin(10*t)^2)").size() == 7);
  for (const char* text : {"exp(-t)*sin(1000*t)", "1/(1 + t^2)", "sqrt(t)", "tanh(step(t - 1)*5 - 2)",
                           "exp(-((t - 3)/1e-5)^2)"}) {
    BOOST_TEST(features(text).empty(), text);
  }
}
