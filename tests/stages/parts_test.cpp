#include <boost/test/unit_test.hpp>
#include <cmath>
#include <set>

#include "stages/ladder.hpp"
#include "stages/radau.hpp"

using namespace lsdae::detail;

BOOST_AUTO_TEST_SUITE(parts)

BOOST_AUTO_TEST_CASE(the_shifts_and_vectors_diagonalize_the_radau_matrix) {
  for (const int degree : {3, 4, 7, 9}) {
    const Radau radau(degree);
    Matrix blocks(degree, degree);
    int i = 0;
    for (const std::complex<double> shift : radau.shifts) {
      blocks(i, i) = shift.real();
      if (shift.imag() != 0) {
        ++i;
        blocks(i, i) = shift.real();
        blocks(i, i - 1) = shift.imag();
        blocks(i - 1, i) = -shift.imag();
      }
      ++i;
    }
    // The derivative of tau^N, through the eigenvectors.
    std::vector<double> power;
    power.reserve(radau.nodes.taus.size());
    for (const double tau : radau.nodes.taus) {
      power.push_back(std::pow(tau, degree));
    }
    const std::vector<double> slopes = radau.vectors * blocks * radau.inverse_vectors * power;
    for (int p = 0; p < degree; ++p) {
      BOOST_CHECK_SMALL(slopes[p] - degree * std::pow(radau.nodes.taus[p], degree - 1), 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_ladder_climbs_on_few_rungs_and_ends_exactly) {
  Ladder ladder(0.1, 0.7);
  BOOST_CHECK(ladder.descend(1e-6, 0));
  BOOST_CHECK(ladder.step() <= 1e-6 && ladder.step() > 0.5e-6);
  std::set<double> steps;
  int windows = 0;
  double time = 0.1;
  for (; !ladder.is_at_end(); ++windows) {
    BOOST_REQUIRE_EQUAL(ladder.from(), time);
    time = ladder.to();
    steps.insert(ladder.step());
    ladder.advance();
    ladder.climb(0.05, [](double) { return false; });
  }
  BOOST_CHECK_EQUAL(time, 0.7);
  // From 2^-20 to 2^-4 of the piece, by factors of four.
  BOOST_CHECK_EQUAL(steps.size(), 9);
  BOOST_CHECK_LT(windows, 45);
}

BOOST_AUTO_TEST_CASE(a_ladder_has_a_lowest_rung) {
  Ladder ladder(0, 1);
  BOOST_CHECK(ladder.descend(0, 0.1));
  BOOST_CHECK_EQUAL(ladder.step(), 0.125);
  BOOST_CHECK(!ladder.descend(0, 0.1));
}

BOOST_AUTO_TEST_SUITE_END()
