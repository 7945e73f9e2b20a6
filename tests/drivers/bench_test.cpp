#include <petscconf.h>

#include <cmath>
#include <map>

#include "drivers/program.hpp"
#include "harness/csv.hpp"

using namespace lsdae::test;

namespace {

/// No test looks at a time.
struct Bench : Program {
  std::string output(const std::string& arguments) {
    const Outcome outcome = shell("lsdae -repeats 1 -report report.json " + arguments);
    BOOST_TEST_REQUIRE(outcome.code == 0, arguments << ": " << outcome.output << outcome.error);
    report = nlohmann::json::parse(contents(file("report.json")));
    return outcome.output;
  }
};

/// The cells of the table row that starts so.
std::vector<std::string> row_of(const std::string& output, const std::string& start) {
  const std::size_t first = output.find("\n" + start);
  BOOST_TEST_REQUIRE(first != std::string::npos, "no row " << start << " in " << output);
  return split(output.substr(first + 2, output.find('\n', first + 1) - first - 2), '|');
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(benchmark, Bench)

BOOST_AUTO_TEST_CASE(all_contestants_have_the_reference_errors) {
  std::map<std::string, double> reference;
  for (const auto& row : read_csv("reference_errors.csv")) {
    if (row[1] == "interpolation" && row[2] == "5" && row[3] == "10") {
      reference[row[0]] = std::stod(row[4]);
    }
  }
  output("-quick -degree 5 -intervals 10");
  nlohmann::json rows = report.at("rows");
  output("-quick -problem hessenberg2 -degree 5 -intervals 10");
  rows.insert(rows.end(), report.at("rows").begin(), report.at("rows").end());
  std::map<std::string, int> solvers;
  for (const auto& row : rows) {
    ++solvers[row.at("solver")];
    BOOST_TEST((row.at("degree") == 5 && row.at("intervals") == 10), row);
    BOOST_TEST((row.at("factor_solve_seconds").is_number() && row.at("total_seconds").is_number()), row);
    // The reference has five digits, and rounding errors reach the fourth.
    BOOST_TEST(std::abs(row.at("error_h1").get<double>() / reference.at(row.at("problem")) - 1) < 1e-3, row);
  }
  BOOST_TEST((solvers["lsdae"] == 3 && solvers["spqr"] == 3));
#ifdef PETSC_HAVE_MUMPS
  BOOST_TEST(solvers["mumps"] == 3);
#endif
}

BOOST_AUTO_TEST_CASE(the_chain_is_the_same_for_both_solvers_and_as_a_file) {
  // The sections resolve and file fail unless their solutions agree. The mesh spans two runs of the assembly.
  output("-sections chain,resolve,file -problem chain9 -degree 6 -intervals 40");
  const double ours = report.at("rows").at(0).at("error_h1");
  const double theirs = report.at("rows").at(1).at("error_h1");
  // At the order 4, with h = 1/4.
  BOOST_TEST(ours < 1e-3);
  BOOST_TEST(std::abs(theirs / ours - 1) < 1e-3);
}

BOOST_AUTO_TEST_CASE(ida_and_lsdae_reach_the_exact_solution_at_index_1) {
  const auto cells = row_of(output("-sections ida -problem reduced_chain9"), "| reduced_chain9 | 1e-06 ");
  BOOST_TEST(std::stod(cells.at(3)) <= 1e-6);
  BOOST_TEST(std::stod(cells.at(5)) <= 1e-6);
}

BOOST_AUTO_TEST_CASE(the_long_runs_reach_their_exact_solutions) {
  const std::string table = output("-sections marching -periods 20");
  for (const char* row : {"| varying | 20 | 1 ", "| varying | 20 | 2 ", "| driven | 200 | 1 "}) {
    BOOST_TEST(std::stod(row_of(table, row).at(6)) <= 1e-8, row);
  }
}

BOOST_AUTO_TEST_CASE(a_factorization_goes_up_a_binary_tree_and_a_solve_up_and_down) {
  const std::string table = output("-sections messages -problem index3 -intervals 16 -ranks 4");
  for (const auto& [ranks, levels] : {std::pair{"1", 0}, {"2", 1}, {"4", 2}}) {
    const auto cells = row_of(table, std::string("| index3 | 5 | 16 | ") + ranks);
    BOOST_TEST(std::stoi(cells.at(4)) == levels);
    BOOST_TEST(std::stoi(cells.at(5)) == 2 * levels);
  }
}

BOOST_AUTO_TEST_CASE(a_bad_option_is_refused_before_any_work) {
  for (const auto& [arguments, part] : {std::pair{"-sections headline,speed", "no section 'speed'"},
                                        {"-problem chain8", "an odd M"},
                                        {"-intervals 1e3", "-intervals is '1e3'"},
                                        {"-report", "-report needs a value"}}) {
    const Outcome outcome = shell(std::string("lsdae ") + arguments);
    BOOST_TEST((outcome.code == 2 && outcome.output.empty() && contains(outcome.error, part)), outcome.error);
  }
}

BOOST_AUTO_TEST_SUITE_END()
