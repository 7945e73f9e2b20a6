#include <petscconf.h>

#include <cmath>

#include "drivers/program.hpp"

using namespace lsdae::test;

namespace {

/// The numbers on the line of -log_view that starts with `label`.
std::vector<double> logged(const std::string& log, const std::string& label) {
  std::istringstream rest(log.substr(log.find('\n' + label) + 1 + label.size()));
  std::string line;
  std::getline(rest, line);
  std::istringstream words(line);
  return {std::istream_iterator<double>(words), {}};
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(petsc_conventions, Program)

BOOST_AUTO_TEST_CASE(the_log_counts_our_flops_and_messages) {
  const auto log_of = [&](int ranks) {
    return run(ranks, "solve campbell_moore -lsdae_intervals 64 -log_view").output;
  };
  // An event's columns: count, seconds and flops, each with its ratio between the ranks, then messages.
  constexpr int flops = 4;
  constexpr int messages = 6;
  const std::string alone = log_of(1);
  const std::string shared = log_of(2);
  // Each of the 63 rows of an interval holds at least the 8 coefficients of one unknown, used twice.
  const std::vector<double> product = logged(alone, "MatMult ");
  BOOST_TEST(product.at(flops) / product.at(0) >= 64 * 63 * 8 * 4);
  BOOST_TEST(logged(alone, "PCApply ").at(flops) > product.at(flops));
  BOOST_TEST(logged(alone, "LSDAEFactor ").at(messages) == 0);
  BOOST_TEST(logged(shared, "LSDAEFactor ").at(messages) == 1);
}

BOOST_AUTO_TEST_CASE(the_view_of_the_ksp_shows_the_blocks) {
  const std::string view =
      run(2, "solve index3 -lsdae_intervals 4 -lsdae_mat_type aij -lsdae_ksp_view").output;
  BOOST_TEST(contains(view, R"(name="A", type=mpiaij)"), view);
}

#ifdef PETSC_HAVE_MUMPS
BOOST_AUTO_TEST_CASE(the_options_of_mumps_take_our_prefix) {
  const Outcome outcome =
      run(1,
          "solve index3 -lsdae_intervals 10 -lsdae_pc_type lu -lsdae_mat_mumps_icntl_14 777 "
          "-lsdae_ksp_view ::ascii_info_detail");
  BOOST_TEST((outcome.error.empty() && contains(outcome.output, " 777")), outcome.error);
}
#endif

BOOST_AUTO_TEST_CASE(every_choice_of_svd_gives_the_right_value_or_an_error) {
  const std::string condition = "condition campbell_moore -lsdae_degree 3 -lsdae_intervals 10 -lsdae_svd_";
  run(1, condition + "type lapack");
  const double largest = number("/conditioning/restricted/sigma_max");
  for (const char* choice :
       {"cross_eps_type jd", "cross_eps_type gd", "type cyclic -lsdae_svd_cyclic_eps_type jd"}) {
    const Outcome outcome = shell("lsdae " + condition + choice + " -report report.json");
    report = nlohmann::json::parse(contents(file("report.json")));
    BOOST_TEST(
        (outcome.code == 0 ? std::abs(number("/conditioning/restricted/sigma_max") / largest - 1) < 2e-5
                           : outcome.code == 1 && contains(outcome.error, "the chosen SVD")),
        choice << outcome.error);
  }
  expect_error(2, condition + "cross_st_type sinvert", 2, "known only by their products");
}

BOOST_AUTO_TEST_SUITE_END()
