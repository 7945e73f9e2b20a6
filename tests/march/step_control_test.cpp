#include "march/step_control.hpp"

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <functional>

using lsdae::detail::StepControl;

namespace {

constexpr int order = 10;
constexpr int longest_run = 64;

/// Drives a controller through windows whose error is a given function of time and step.
struct Simulation {
  explicit Simulation(double first_step) { control.restart(first_step); }

  void run_to(double end, const std::function<double(double, double)>& error) {
    while (time < end) {
      StepControl::Outcome outcome{.step = control.step(), .tried = control.run_length()};
      for (; outcome.accepted < outcome.tried; ++outcome.accepted, time += outcome.step) {
        outcome.failure = error(time, outcome.step);
        if (outcome.failure > 1) {
          break;
        }
        outcome.worst_accepted = std::max(outcome.worst_accepted, outcome.failure);
      }
      solved += outcome.tried;
      accepted += outcome.accepted;
      control.update(outcome);
      changes += control.step() == outcome.step ? 0 : 1;
    }
  }

  StepControl control{order, longest_run};
  double time = 0;
  int solved = 0;
  int accepted = 0;
  int changes = 0;
};

double smooth(double /*time*/, double step) { return std::pow(step, order); }

}  // namespace

BOOST_AUTO_TEST_CASE(a_rejection_aims_at_a_fifth_of_the_allowed_error) {
  StepControl control(order, longest_run);
  control.update({.step = 2, .failure = smooth(0, 2)});
  BOOST_CHECK_CLOSE(smooth(0, control.step()), 0.2, 1e-9);
  BOOST_CHECK_EQUAL(control.rejections(), 1);
}

BOOST_AUTO_TEST_CASE(an_error_that_is_not_finite_shrinks_the_step) {
  for (const double error : {HUGE_VAL, std::nan("")}) {
    StepControl control(order, longest_run);
    control.update({.step = 1, .failure = error});
    BOOST_CHECK(control.step() > 0 && control.step() < 0.1);
  }
}

BOOST_AUTO_TEST_CASE(the_step_does_not_grow_right_after_a_rejection_or_past_its_limit) {
  StepControl control(order, longest_run);
  control.update({.step = 1, .failure = 100});
  const double shortened = control.step();
  control.update({.step = shortened, .accepted = 1});
  BOOST_CHECK_EQUAL(control.step(), shortened);
  control.update({.step = shortened, .accepted = 1, .longest_step = 1.5 * shortened});
  BOOST_CHECK_EQUAL(control.step(), 1.5 * shortened);
}

BOOST_AUTO_TEST_CASE(a_steady_error_gives_long_runs_of_one_step) {
  Simulation march(1e-6);
  march.run_to(200, smooth);
  BOOST_CHECK_EQUAL(march.control.run_length(), longest_run);
  BOOST_CHECK_EQUAL(march.solved, march.accepted);
  // Six orders take ten steps of a factor 4.
  BOOST_CHECK_LE(march.changes, 12);
  BOOST_CHECK_GE(march.control.step(), 0.7);
}

BOOST_AUTO_TEST_CASE(a_periodic_error_wastes_few_windows) {
  Simulation march(0.1);
  march.run_to(5000, [](double t, double h) { return std::pow(h * (1 + 0.3 * std::sin(t / 3)), order); });
  BOOST_CHECK_LE(march.solved, 1.05 * march.accepted);
  // The hardest phase allows a step of 1 / 1.3.
  BOOST_CHECK_LE(march.accepted, 1.4 * 1.3 * 5000);
}

BOOST_AUTO_TEST_CASE(a_step_that_must_keep_falling_is_seldom_rejected) {
  Simulation march(0.1);
  march.run_to(1 - 1e-9, [](double t, double h) { return std::pow(3 * h / (1 - t), order); });
  BOOST_CHECK_LE(march.solved, 1.1 * march.accepted);
}

BOOST_AUTO_TEST_CASE(an_error_that_ignores_the_step_does_not_trap_it) {
  Simulation march(1e-3);
  march.run_to(1000, [](double t, double h) { return 0.15 + smooth(t, h); });
  // The first step would take a million.
  BOOST_CHECK_LE(march.accepted, 40'000);
}
