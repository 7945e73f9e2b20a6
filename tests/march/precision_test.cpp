#include <fmt/core.h>

#include "harness/messages.hpp"
#include "march/marched.hpp"

using namespace lsdae;
using test::Marched;

namespace {

/// x1 = sin(t), and each further unknown is the derivative of the last.
Problem chain(int index) {
  std::string unknowns = "\"x1\"";
  std::string equations = "\"x1 = sin(t)\"";
  for (int i = 2; i <= index; ++i) {
    unknowns += fmt::format(", \"x{}\"", i);
    equations += fmt::format(", \"x{} = x{}'\"", i, i - 1);
  }
  return parse_problem(
      fmt::format("interval = [0, 3]\nunknowns = [{}]\nequations = [{}]", unknowns, equations));
}

void check_against_exact(const Problem& problem, double rtol) {
  const Marched marched(problem, {.rtol = rtol});
  BOOST_CHECK_MESSAGE(marched.message.empty(), marched.message);
  const Errors errors = marched.x->errors(problem);
  for (std::size_t u = 0; u < errors.max.size(); ++u) {
    BOOST_CHECK_LE(errors.max[u].value_or(0), marched.x->summary().estimate[u]);
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_examples_meet_fourteen_digits_and_the_crane_twelve) {
  for (const char* name : {"index3", "hessenberg2", "campbell_moore"}) {
    check_against_exact(read_problem(name), 1e-14);
  }
  check_against_exact(read_problem(LSDAE_GALLERY "/crane.toml"), 1e-12);
}

BOOST_AUTO_TEST_CASE(thin_layers_at_index_three_meet_eight_digits) {
  check_against_exact(read_problem(LSDAE_TEST_DATA "/hard/layer_at_index3.toml"), 1e-8);
  check_against_exact(read_problem(LSDAE_TEST_DATA "/trust/generator.toml", {{"L", "1e-5"}}), 1e-8);
}

BOOST_AUTO_TEST_CASE(chains_of_index_seven_and_nine_meet_ten_digits) {
  Marched(chain(7), {.rtol = 1e-10}).check(6, [](long double t) { return -std::sin(t); }, 1e-10);
  Marched(chain(9), {.rtol = 1e-10}).check(8, [](long double t) { return std::sin(t); }, 1e-10);
}

BOOST_AUTO_TEST_CASE(extended_precision_is_used_only_where_it_is_needed) {
  const auto used = [](const Options& options) { return Marched(chain(3), options).x->summary().precision; };
  BOOST_CHECK(used({.rtol = 1e-6}) == Precision::plain);
  BOOST_CHECK(used({.rtol = 1e-14}) == Precision::extended);
  BOOST_CHECK(used({.rtol = 1e-6, .precision = Precision::extended}) == Precision::extended);
  BOOST_CHECK(used({.rtol = 1e-14, .precision = Precision::plain}) == Precision::plain);
}

BOOST_AUTO_TEST_CASE(no_estimate_is_below_the_rounding_of_the_result) {
  const Marched marched(chain(2), {.rtol = 1e-16});
  BOOST_CHECK(!marched.message.empty());
  BOOST_CHECK_GE(marched.x->summary().estimate[0], 1.1e-16);
}

BOOST_AUTO_TEST_CASE(callbacks_in_double_set_a_floor_that_extended_ones_remove) {
  Problem problem = chain(5);
  const int row = 0;
  problem.forcing = [=](double t, Values q) { q[row] = std::sin(t); };
  for (const Precision precision : {Precision::automatic, Precision::extended}) {
    const Marched marched(problem, {.rtol = 1e-13, .precision = precision});
    BOOST_CHECK(test::contains(marched.message, "callbacks in double"));
    BOOST_CHECK_LE(marched.error(4, [](long double t) { return std::sin(t); }),
                   marched.x->summary().estimate[4]);
  }
  problem.forcing = MatrixFunction::extended([=](Extended t, ExtendedValues q) { q[row] = sin(t); });
  Marched(problem, {.rtol = 1e-13}).check(4, [](long double t) { return std::sin(t); }, 1e-13);
}
