#include <boost/test/unit_test.hpp>
#include <cmath>

#include "support/decompositions.hpp"
#include "support/nearest_name.hpp"

using namespace lsdae::detail;

BOOST_AUTO_TEST_CASE(a_matrix_times_its_inverse_is_the_identity) {
  Matrix a(3, 3);
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      a(i, j) = std::pow(i + 1, j);
    }
  }
  const Matrix product = a * inverse(a);
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      BOOST_CHECK_SMALL(product(i, j) - (i == j ? 1 : 0), 1e-14);
    }
  }
}

BOOST_AUTO_TEST_CASE(orthogonal_columns_have_their_lengths_as_singular_values) {
  Matrix a(3, 2);
  a(0, 0) = 3e-20;
  a(1, 0) = 4e-20;
  a(2, 1) = -2;
  const std::vector<double> values = singular_values(a);
  BOOST_CHECK_CLOSE_FRACTION(values.at(0), 2.0, 1e-15);
  BOOST_CHECK_CLOSE_FRACTION(values.at(1), 5e-20, 1e-15);
}

BOOST_AUTO_TEST_CASE(the_nearest_name_mends_common_slips) {
  const std::vector<std::string> known{"degree", "intervals", "rtol", "atol", "R"};
  BOOST_CHECK_EQUAL(nearest_name("degre", known), "degree");
  BOOST_CHECK_EQUAL(nearest_name("rtlo", known), "rtol");
  BOOST_CHECK_EQUAL(nearest_name("r", known), "R");
  BOOST_CHECK_EQUAL(nearest_name("x", {}), "");
}
