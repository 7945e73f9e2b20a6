#include <cmath>
#include <csignal>
#include <lsdae/output.hpp>

#include "drivers/program.hpp"

using namespace lsdae::test;

namespace {

constexpr const char* layer = R"toml(interval = [0, 1]
unknowns = ["x", "twice", "time"]
equations = ["1e-6*x' = -x", "twice = 2*x", "time = t"]
conditions = ["x(0) = 1"]
)toml";

boost::test_tools::assertion_result with_hdf5(boost::unit_test::test_unit_id /*test*/) {
  return lsdae::has_hdf5();
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(results, Program)

BOOST_AUTO_TEST_CASE(the_path_of_a_dump_is_not_parsed_again) {
  put(file("run_12"), "unrelated");
  const Outcome outcome = shell(R"(mkdir 'run_12:30,${HOME}%s' && cd run_12:* &&
    mpirun 2 "$lsdae" solve index3 -lsdae_intervals 4 -lsdae_view_matrix binary:A.bin -viewer_binary_mpiio \
      -lsdae_view_constraints ':../run_12:C,${HOME}.m:ascii_matlab' -lsdae_view_rhs :r.m:ascii_matlab &&
    lsdae solve index3 -lsdae_intervals 4 -lsdae_view_rhs :r.m:ascii_matlab:append >/dev/null && mv * .. && rmdir ../*%s)");
  BOOST_TEST(outcome.code == 0, outcome.error);
  BOOST_TEST(listing() == "A.bin r.m run_12 run_12:C,${HOME}.m ");
  // PETSc's mark of a matrix, 1211216.
  BOOST_TEST(contains(contents(file("A.bin")).substr(0, 8), "\x12\x7b\x50"));
  BOOST_TEST(contains(contents(file("run_12:C,${HOME}.m")), "C = spconvert"));
  BOOST_TEST(occurrences(contents(file("r.m")), "r = [") == 2);

  expect_error(1, "solve index3 -log_view :run_12:30.txt", 2, "no colon");
  expect_error(1, "solve index3 -lsdae_intervals 4 -lsdae_view_rhs ':r;s.gz'", 2, "PETSc would misread");
  expect_error(1, "solve index3 -lsdae_intervals 4 -lsdae_view_rhs :run_12:ascii_matlb", 2, "'ascii_matlb'");
  BOOST_TEST(contents(file("run_12")) == "unrelated");
}

BOOST_AUTO_TEST_CASE(a_stored_solution_gives_the_same_files_again,
                     *boost::unit_test::precondition(with_hdf5)) {
  put(file("p.toml"), layer);
  // A long folder with a colon, as neither PETSc's viewer nor MPI-IO take it.
  const std::string folder = "nfs:" + std::string(240, 'a') + '/' + std::string(240, 'b');
  std::filesystem::create_directories(file(folder));
  run(3, "solve p.toml -points mesh -o x.csv -o " + folder + "/x.h5");
  const nlohmann::json solved = report;
  const Outcome outcome = run(2, "evaluate " + folder + "/x.h5 -points mesh -o y.csv -plot y.svg");
  BOOST_TEST(contents(file("x.csv")) == contents(file("y.csv")));
  BOOST_TEST((contains(outcome.output, "tolerance met") && contains(contents(file("y.svg")), ">twice<")));
  for (const char* field : {"strategy", "precision", "estimate", "discretization", "interval"}) {
    BOOST_TEST(report.at(field) == solved.at(field), field);
  }
  expect_error(1, "evaluate p.toml", 2, "no HDF5 file");
  expect_error(1, "evaluate", 2, "needs a stored solution");
}

BOOST_AUTO_TEST_CASE(the_csv_can_follow_the_mesh_and_show_some_unknowns) {
  put(file("p.toml"), layer);
  BOOST_TEST(contains(run(1, "solve p.toml -o x.csv").output, "'-points mesh'"));
  run(2, "solve p.toml -points mesh -show twice,x -o x.csv -plot x.svg");
  const std::vector<std::string> rows = lines("x.csv");
  BOOST_TEST(rows.at(0) == "t,twice,x");
  const auto in_layer = [](const std::string& row) {
    return std::abs(std::strtod(split(row, ',').at(2).c_str(), nullptr) - 0.5) < 0.45;
  };
  BOOST_TEST(std::ranges::count_if(rows, in_layer) >= 3);
  BOOST_TEST(!contains(contents(file("x.svg")), ">time<"));
  expect_error(1, "solve p.toml -show twize -o x.csv", 2,
               "-show: there is no unknown 'twize'; the nearest is 'twice'");
  expect_error(1, "solve p.toml -points mash -o x.csv", 2, "or 'mesh'");
}

BOOST_AUTO_TEST_CASE(the_files_hold_a_solution_up_to_where_it_ends) {
  // It overflows at t = 0.7.
  put(file("p.toml"),
      "interval = [0, 1]\nunknowns = ['x']\nequations = [\"x' = 1000*x\"]\nconditions = ['x(0) = 1']\n");
  const std::string stored = lsdae::has_hdf5() ? " -o x.h5" : "";
  const Outcome outcome = run(2, "solve p.toml -at 0.01,0.9 -o x.csv -plot x.svg" + stored, 4);
  const double end = number("/interval/1");
  BOOST_TEST((end > 0.3 && end < 0.71 && contains(outcome.output, "covers only [0, 0.")), outcome.output);
  const std::vector<std::string> rows = lines("x.csv");
  BOOST_TEST(
      (rows.size() == 2U && std::abs(std::stod(split(rows.at(1), ',').at(1)) / std::exp(10) - 1) < 1e-6));
  BOOST_TEST((contains(contents(file("x.svg")), "NOT met") && !contains(contents(file("x.svg")), "nan")));
  if (lsdae::has_hdf5()) {
    BOOST_TEST(contains(run(1, "evaluate x.h5 -o y.csv").error, "did not meet"));
    BOOST_TEST(std::stod(lines("y.csv").back()) == end);
  }
}

BOOST_AUTO_TEST_CASE(the_short_options_count_wherever_they_stand) {
  put(file("options"), "-rtol 1e-5\n-atol 1e-7\n-o x.csv\n");
  const Outcome outcome = run(1, "solve index3 -options_file options -rtol 1e-4");
  BOOST_TEST(contains(outcome.output, "rtol 0.0001, atol 1e-07"), outcome.output);
  BOOST_TEST((outcome.error.empty() && lines("x.csv").size() == 202U), outcome.error);
}

BOOST_AUTO_TEST_CASE(the_report_says_which_run_it_describes) {
  put(file("p.toml"), layer);
  run(1, "solve p.toml");
  const nlohmann::json provenance = report.at("provenance");
  BOOST_TEST(provenance.at("command").at(2) == "p.toml");
  BOOST_TEST(provenance.at("versions").at("lsdae") == LSDAE_VERSION);
  BOOST_TEST(provenance.at("started").get<std::string>().ends_with('Z'));
  BOOST_TEST(provenance.at("inputs").at(0).at("sha256") == shell("sha256sum p.toml").output.substr(0, 64));
  BOOST_TEST(shell("cat p.toml | lsdae solve /dev/stdin -report piped.json").code == 0);

  // The summary comes just before the rows, which would take minutes.
  const Outcome outcome = shell(
      "mkfifo summary; \"$lsdae\" solve index3 -lsdae_intervals 4 -points 1e9 -o /dev/null -report "
      "report.json >summary & "
      "{ read -r line; sleep 0.2; kill -TERM $!; } <summary; wait $!");
  BOOST_TEST(outcome.code == 128 + SIGTERM);
  report = nlohmann::json::parse(contents(file("report.json")));
  BOOST_TEST((report.at("status") == "failed" && report.at("provenance").at("command").at(2) == "index3"));
}

#ifndef __SANITIZE_ADDRESS__  // It cannot start under a limit on memory.
BOOST_AUTO_TEST_CASE(a_mesh_whose_factors_cannot_fit_is_refused_before_the_matrix_is_filled) {
  // The matrix alone would fit.
  std::string unknowns = "'x0'";
  std::string equations = "\"x0' = x11\"";
  for (int i = 1; i < 12; ++i) {
    unknowns += ", 'x" + std::to_string(i) + "'";
    equations += ", \"x" + std::to_string(i) + "' = x" + std::to_string(i - 1) + "\"";
  }
  put(file("p.toml"), "interval = [0, 1]\nunknowns = [" + unknowns + "]\nequations = [" + equations + "]\n");
  const Outcome outcome =
      shell("ulimit -d 1000000; lsdae solve p.toml -lsdae_check no -lsdae_intervals 18000 -log_view");
  BOOST_TEST((outcome.code == 2 && contains(outcome.error, "memory")), outcome.error);
  BOOST_TEST((contains(outcome.output, "LSDAEAssemble") && !contains(outcome.output, "LSDAEFactor")));
}
#endif

BOOST_AUTO_TEST_SUITE_END()
