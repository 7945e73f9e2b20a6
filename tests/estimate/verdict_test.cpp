#include <boost/test/unit_test.hpp>
#include <cmath>

#include "estimate/residuals.hpp"
#include "estimate/verdict.hpp"

using namespace lsdae::detail;

namespace {

/// For a shown and an added unknown.
Tolerance eight_digits() { return {1e-8, 0, {true, false}, {0, 0}}; }

ErrorEstimate verified() { return {{2, 100}, {1e-9, 1e-4}, {1e-14, 1e-12}, 1e-10, true}; }

bool falls_short_by(const ErrorEstimate& estimate, Shortfall expected) {
  return judge(estimate, eight_digits()).shortfall == expected;
}

/// The size that a second unknown is measured against in the equation x + 10 y = 0, where x has size 1.
double measured_size(double size, double truncation, double rounding) {
  ErrorEstimate estimate{{1, size}, {0, truncation}, {1e-16, rounding}};
  measure_zeros_by_implied_sizes(estimate, std::vector<EntrySize>{{0, 0, 1}, {0, 1, 10}});
  return estimate.sizes[1];
}

}  // namespace

BOOST_AUTO_TEST_CASE(met_needs_every_piece_of_evidence) {
  BOOST_CHECK(falls_short_by(verified(), Shortfall::none));
  BOOST_CHECK(!judge(ErrorEstimate{}, eight_digits()).is_met());
  ErrorEstimate estimate = verified();
  estimate.modes_resolved = false;
  BOOST_CHECK(falls_short_by(estimate, Shortfall::unresolved_mode));
  BOOST_CHECK(std::isinf(estimate.error(0)));
  estimate = verified();
  estimate.residual = ErrorEstimate{}.residual;
  BOOST_CHECK(falls_short_by(estimate, Shortfall::residual));
}

BOOST_AUTO_TEST_CASE(a_number_that_is_not_finite_never_passes) {
  for (const double bad : {std::nan(""), HUGE_VAL}) {
    for (const auto part : {&ErrorEstimate::sizes, &ErrorEstimate::truncation, &ErrorEstimate::rounding}) {
      ErrorEstimate estimate = verified();
      (estimate.*part)[1] = bad;
      BOOST_CHECK(!judge(estimate, eight_digits()).is_met());
    }
    ErrorEstimate estimate = verified();
    estimate.residual = bad;
    BOOST_CHECK(!judge(estimate, eight_digits()).is_met());
  }
}

BOOST_AUTO_TEST_CASE(an_added_unknown_must_converge_and_a_shown_one_meet_the_tolerance) {
  ErrorEstimate estimate = verified();
  estimate.truncation[1] = 0.02;
  BOOST_CHECK(falls_short_by(estimate, Shortfall::truncation));
  BOOST_CHECK_EQUAL(judge(estimate, eight_digits()).unknown, 1);
  estimate = verified();
  estimate.rounding[0] = 3.9e-8;
  BOOST_CHECK(falls_short_by(estimate, Shortfall::rounding));
  BOOST_CHECK_CLOSE(judge(estimate, eight_digits()).error_ratio, 2, 1e-9);
  BOOST_CHECK(judge(estimate, {1e-8, 3e-8, {true, false}, {3e-8, 0}}).is_met());
}

BOOST_AUTO_TEST_CASE(only_an_unknown_that_is_zero_to_rounding_takes_its_implied_size) {
  BOOST_CHECK_CLOSE(measured_size(1e-17, 0, 1e-17), 0.1, 1e-9);
  // Small but resolved, unresolved, and lost in a noise that leaves no digit.
  BOOST_CHECK_EQUAL(measured_size(1e-20, 1e-30, 1e-32), 1e-20);
  BOOST_CHECK_EQUAL(measured_size(1e-9, 1e-9, 1e-17), 1e-9);
  BOOST_CHECK_EQUAL(measured_size(1e-3, 0, 1e-3), 1e-3);
}

BOOST_AUTO_TEST_CASE(solutions_contradict_where_they_lie_further_apart_than_both_estimates) {
  BOOST_CHECK(!contradict(verified(), verified(), std::vector{1.9e-9, 1.9e-4}));
  BOOST_CHECK(contradict(verified(), verified(), std::vector{2.1e-9, 0.0}));
  BOOST_CHECK(contradict(verified(), verified(), std::vector{0.0, std::nan("")}));
}

BOOST_AUTO_TEST_CASE(the_extrapolation_bounds_a_geometric_series) {
  for (const double rate : {1e-3, 0.1, 0.5, 0.9, 0.999}) {
    // The residual falls from 1 to `rate`, and what is removed is orthogonal to what is left.
    const ResidualNorms norms{.residual = rate * rate, .change = 1 - rate * rate};
    BOOST_CHECK_CLOSE(norms.decay(), rate, 1e-9);
    BOOST_CHECK_GE(norms.extrapolation(), rate / (1 - rate));
  }
  BOOST_CHECK_EQUAL((ResidualNorms{.residual = 1, .change = 1e-6, .noise = 1}.extrapolation()), 1);
}
