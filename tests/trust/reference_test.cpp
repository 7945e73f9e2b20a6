#include <boost/test/unit_test.hpp>
#include <cmath>

#include "harness/engineering/model.hpp"
#include "harness/judge.hpp"

using namespace lsdae::test;

namespace {

double distance(const Precise& x, const Precise& y) { return std::abs((x - y).rounded()); }

}  // namespace

BOOST_AUTO_TEST_CASE(the_precise_functions_have_their_digits) {
  BOOST_CHECK_LT(distance(exp(Precise(1)), Precise("2.7182818284590452353602874713526624977572470937")),
                 1e-45);
  BOOST_CHECK_LT(distance(erf(Precise(1)), Precise("0.8427007929497148693412206350826092592960669980")),
                 1e-45);
  BOOST_CHECK_LT(distance(sin(6001 * pi() / 6), 0.5), 1e-70);
  BOOST_CHECK_LT(distance(exp(Precise(-300)) * exp(Precise(300)), 1), 1e-70);
}

BOOST_AUTO_TEST_CASE(the_sum_of_modes_is_the_closed_form_of_a_capacitive_divider) {
  // Index 2, and one free state: 0.3 v' + v = 0.1 u', for a ramp u that ends at 0.7.
  const Model model{
      .end = 2,
      .names = {"u", "v", "i"},
      .equations = {{{1, {0}}}, {{0.1, {0, 1, 1}}, {-1, {2}}}, {{0.2, {1, 1}}, {1, {1}}, {-1, {2}}}}};
  const Precise rise("0.7");
  const Input ramp{"min(t, 0.7)", 0, {{.slope = 1}, {rise, rise}}};
  Random random(0);
  const Trial trial = make_trial(model, ramp, random).value();
  const Precise tau("0.3");
  const Precise v = (1 - exp(-rise / tau)) * exp((rise - 1) / tau) / 10;
  BOOST_CHECK_LT(distance(trial.reference.values(1)[1], v), 1e-50);
  BOOST_CHECK_LT(distance(trial.reference.values(1)[2], v / 3), 1e-50);
  BOOST_CHECK(trial.text.find("index 2") != std::string::npos);
  // A jump would drive an impulse through the capacitors.
  BOOST_CHECK(!make_trial(model, draw_step(random, 1, 2), random));
}

BOOST_AUTO_TEST_CASE(the_judge_finds_an_error_that_hides_just_after_a_switch) {
  Trial trial{.text = "interval = [0, 1]\nunknowns = ['x']\nequations = ['x = step(t - 0.3)']",
              .reference = {.switches = {0.3}}};
  const auto verdict = [&](double width) {
    trial.reference.values = [=](const Precise& t) {
      return std::vector<Precise>{t < 0.3 + width ? 0.0 : 1.0};
    };
    return Judge(trial)({.rtol = 1e-6}).verdict;
  };
  BOOST_CHECK(verdict(0) == Verdict::met);
  BOOST_CHECK(verdict(1e-12) == Verdict::silently_wrong);
}
