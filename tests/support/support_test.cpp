#include <boost/test/unit_test.hpp>
#include <cmath>
#include <sstream>

#include "support/decompositions.hpp"
#include "support/nearest_name.hpp"
#include "support/sha256.hpp"
#include "support/viewer_text.hpp"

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

BOOST_AUTO_TEST_CASE(sha256_gives_the_digests_of_the_standard) {
  const auto digest = [](const std::string& text) {
    std::istringstream stream(text);
    return lsdae::detail::sha256(stream);
  };
  BOOST_TEST(digest("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  // The length no longer fits the first block.
  BOOST_TEST(digest("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq") ==
             "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
  BOOST_TEST(digest(std::string(1'000'000, 'a')) ==
             "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

BOOST_AUTO_TEST_CASE(the_file_of_a_viewer_may_hold_colons) {
  const auto parts = [](const char* text) {
    const lsdae::detail::ViewerText viewer(text);
    return viewer.type + '|' + viewer.file + '|' + viewer.format + '|' + viewer.mode;
  };
  BOOST_TEST(parts("") == "ascii|||");
  BOOST_TEST(parts("::ascii_info") == "ascii||ascii_info|");
  BOOST_TEST(parts("binary:run_12:30/A") == "binary|run_12:30/A||");
  BOOST_TEST(parts(":a:b.m:ascii_matlab:append") == "ascii|a:b.m|ascii_matlab|append");
  BOOST_TEST(parts("binary:A::append") == "binary|A||append");
}
