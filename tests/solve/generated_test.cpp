#include <boost/test/unit_test.hpp>
#include <cmath>
#include <cstdlib>
#include <map>

#include "harness/generator.hpp"
#include "solve/outcome.hpp"

using namespace lsdae;

// LSDAE_SEEDS widens the sample, and --log_level=message prints the counts.
BOOST_AUTO_TEST_CASE(no_generated_problem_is_silently_wrong) {
  const char* const wanted = std::getenv("LSDAE_SEEDS");
  const int seeds = wanted != nullptr ? std::stoi(wanted) : 12;
  struct Counts {
    int met = 0;
    int not_met = 0;
    int wrong = 0;
  };
  std::map<int, Counts> counts;
  for (int seed = 0; seed < seeds; ++seed) {
    const test::Generated generated = test::generate(seed);
    const Problem problem = seed % 12 < 6 ? generated.problem : parse_problem(generated.text);
    double tightest_met = 1;
    for (int digits = 3; digits <= 12; digits += wanted != nullptr ? 1 : 3) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", rtol 1e-" << digits);
      const double rtol = std::pow(10.0, -digits);
      const test::Outcome outcome(problem, {.rtol = rtol});
      Counts& count = counts[generated.index];
      ++(!outcome.met ? count.not_met : outcome.error <= rtol ? count.met : count.wrong);
      BOOST_CHECK_LE(outcome.error, outcome.met ? rtol : tightest_met);
      BOOST_CHECK(outcome.met || digits > 3);
      tightest_met = outcome.met ? rtol : tightest_met;
    }
  }
  for (const auto& [index, count] : counts) {
    BOOST_TEST_MESSAGE("| " << index << " | " << count.met << " | " << count.not_met << " | " << count.wrong
                            << " |");
  }
}

BOOST_AUTO_TEST_CASE(the_units_do_not_change_the_result) {
  for (int seed = 0; seed < 4; ++seed) {
    const Solution plain = solve(MPI_COMM_WORLD, test::generate(seed, 0).problem, {.rtol = 1e-6});
    const Solution scaled = solve(MPI_COMM_WORLD, test::generate(seed, 20).problem, {.rtol = 1e-6});
    BOOST_CHECK_EQUAL(plain.degree(), scaled.degree());
    BOOST_CHECK_EQUAL(plain.intervals(), scaled.intervals());
  }
}
