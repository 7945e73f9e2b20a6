#include <cmath>
#include <lsdae/output.hpp>
#include <numbers>

#include "drivers/program.hpp"

using namespace lsdae::test;
using boost::test_tools::tolerance;

namespace {

/// x = e^(rate t), and y = factor x.
constexpr const char* decay = R"toml(interval = [-1, 1]
unknowns = ["y", "x"]
equations = ["x' = rate*x", "y = factor*x + shift"]
conditions = ["x(-1) = exp(-rate)"]
[parameters]
rate = -1
factor = 1
shift = 0
)toml";

double field(const std::string& line, int position) { return std::stod(split(line, ',').at(position)); }

}  // namespace

BOOST_FIXTURE_TEST_SUITE(commands, Program)

BOOST_AUTO_TEST_CASE(solve_on_a_given_mesh_gives_a_summary_files_and_a_report) {
  const std::string stored = lsdae::has_hdf5() ? " -output x.h5" : "";
  const Outcome outcome = run(
      3, R"(solve "$problems/driven_mass.toml" -lsdae_intervals 64 -output x.csv -plot 'x δ.svg')" + stored);
  BOOST_TEST(outcome.error.empty(), outcome.error);
  BOOST_TEST(occurrences(outcome.output, "degree 8 on 64 intervals") == 1);
  BOOST_TEST(contains(outcome.output, "accuracy unchecked: -lsdae_estimate"));

  const std::vector<std::string> csv = lines("x.csv");
  BOOST_REQUIRE(csv.size() == 202U);
  BOOST_TEST(csv.front() == "t,y,force");
  BOOST_TEST(field(csv.back(), 0) == 2 * std::numbers::pi);
  for (const std::string& row : std::span(csv).subspan(1)) {
    const double t = field(row, 0);
    BOOST_TEST(std::abs(field(row, 2) - (10 * std::cos(3 * t) + 1.5 * std::sin(3 * t) + 8)) < 1e-6);
  }
  BOOST_TEST(contains(contents(file("x δ.svg")), ">force<"));
  BOOST_TEST(contents(file("x.h5")).starts_with("\x89HDF") == lsdae::has_hdf5());

  BOOST_TEST((report.at("format") == 1 && report.at("message").get<std::string>().empty() &&
              report.at("accuracy") == "unchecked"));
  BOOST_TEST((number("/problem/index") == 3 && number("/problem/free_parameters") == 0));
  BOOST_TEST((number("/discretization/degree") == 8 && number("/discretization/intervals") == 64));
  BOOST_TEST((report.at("ksp").at("pc") == "lsdae_qr" && report.at("simd").is_string() &&
              report.at("estimate").is_null()));
  for (const char* small :
       {"/residual", "/max_jump", "/error/h1", "/error/l2", "/error/max/force", "/ksp/last_correction"}) {
    BOOST_TEST(number(small) < 1e-6, small);
  }
  for (const char* positive :
       {"/ksp/iterations", "/seconds/assemble", "/seconds/factor", "/seconds/solve", "/seconds/total"}) {
    BOOST_TEST(number(positive) > 0, positive);
  }
}

BOOST_AUTO_TEST_CASE(solve_without_options_meets_the_tolerance_and_shows_a_thin_layer) {
  const Outcome outcome = run(2, R"(solve "$problems/layer.toml" -set eps=1e-6 -plot x.svg)");
  BOOST_TEST((contains(outcome.output, "tolerance met") && report.at("accuracy") == "met"));
  for (const std::string unknown : {"u", "w", "z"}) {
    BOOST_TEST(number("/error/max/" + unknown) <= 1e-8);
    BOOST_TEST(number("/estimate/max/" + unknown) <= 1e-8 * number("/estimate/size/" + unknown));
  }
  // The magnified window spans from 5 to 20 widths of the layer.
  const std::string svg = contents(file("x.svg"));
  const double magnification = std::stod(svg.substr(svg.find("magnified ") + 10));
  BOOST_TEST((magnification > 5e4 && magnification < 2e5), magnification);
}

BOOST_AUTO_TEST_CASE(a_tolerance_out_of_reach_still_gives_all_files) {
  expect_error(2, "solve index3 -lsdae_rtol 1e-17 -at 0 -output x.csv -plot x.svg", 4, "tolerance");
  BOOST_TEST((report.at("accuracy") == "not_met" && number("/estimate/max/x1") > 1e-17));
  BOOST_TEST(field(lines("x.csv").at(1), 3) == 1, tolerance(1e-9));
  BOOST_TEST(contains(contents(file("x.svg")), "tolerance NOT met"));
}

BOOST_AUTO_TEST_CASE(every_set_counts_and_a_csv_can_be_piped_in_any_locale) {
  put(file("Zerfall δ.toml"), decay);
  put(file("options"), "-set factor=3\n-set rate=5\n-lsdae_intervals 8\n");
  const Outcome outcome = shell(
      "LC_ALL=de_DE.UTF-8 lsdae solve 'Zerfall δ.toml' -options_file options -set 'rate=min(-2,0)' "
      "--set=shift=0.5 "
      "-at -1,0 -at 0.5 -output /dev/stdout");
  const std::vector<std::string> csv = split(outcome.output, '\n');
  BOOST_TEST_REQUIRE(csv.size() == 4U, outcome.error);
  BOOST_TEST(csv[0] == "t,y,x");
  BOOST_TEST(field(csv[1], 1) == 3 * std::exp(2.0) + 0.5, tolerance(1e-7));
  BOOST_TEST(field(csv[3], 2) == std::exp(-1.0), tolerance(1e-7));
  BOOST_TEST(contains(outcome.error, "accuracy unchecked"));
}

BOOST_AUTO_TEST_CASE(a_faulty_exact_solution_costs_only_the_true_error) {
  // The values are finite, but for t < 0 the derivative is 0/0.
  put(file("p.toml"), std::string(decay) + "[exact]\nx = \"sqrt(sqrt(t*t) + t)\"\ny = \"1\"\n");
  const Outcome outcome = run(2, "solve p.toml -lsdae_intervals 8 -points 3 -output x.csv");
  BOOST_TEST(occurrences(outcome.error, "warning: the true error is unknown") == 1, outcome.error);
  BOOST_TEST(report.at("error").is_null());
  BOOST_TEST(field(lines("x.csv").at(2), 2) == 1, tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(the_matrices_can_be_dumped_and_the_solver_viewed) {
  const Outcome outcome = run(
      2,
      "solve index3 -lsdae_degree 3 -lsdae_intervals 4 -lsdae_view -log_view -lsdae_view_matrix binary:A.bin "
      "-lsdae_view_constraints :C.m:ascii_matlab -lsdae_view_rhs :r.m:ascii_matlab");
  BOOST_TEST(outcome.error.empty(), outcome.error);
  BOOST_TEST((contains(outcome.output, "lsdae_qr") && contains(outcome.output, "KSPSolve")));
  // PETSc's mark of a matrix, 1211216, is big-endian.
  BOOST_TEST(contents(file("A.bin")).find("\x12\x7b\x50") < 8U);
  // k (n - 1) rows, and n (m N + k) columns.
  BOOST_TEST(contains(contents(file("C.m")), "Size = 6 44"));
  BOOST_TEST(contains(contents(file("r.m")), "r = ["));
}

BOOST_AUTO_TEST_CASE(check_gives_the_index_and_refuses_what_is_ill_posed) {
  BOOST_TEST(occurrences(run(2, "check campbell_moore").output, "index 3, 4 free parameters") == 1);
  BOOST_TEST((number("/problem/index") == 3 && number("/problem/free_parameters") == 4));
  BOOST_TEST(contains(run(1, R"(check "$problems/surplus_conditions.toml")").output,
                      "not needed, but in agreement"));

  expect_error(1, R"(check "$problems/refuse_conflicting_conditions.toml")", 3, "condition");
  put(file("x.csv"), "earlier");
  expect_error(3, R"(solve "$problems/refuse_missing_condition.toml" -lsdae_intervals 8 -output x.csv)", 3,
               "condition");
  BOOST_TEST(number("/problem/free_parameters") > 0);
  BOOST_TEST(contents(file("x.csv")) == "earlier");
}

BOOST_AUTO_TEST_CASE(converge_finds_the_order_with_and_without_an_exact_solution) {
  put(file("exact.toml"), std::string(decay) + "[exact]\nx = \"exp(rate*t)\"\ny = \"exp(rate*t)\"\n");
  put(file("plain.toml"), decay);
  const std::string options = " -lsdae_degree 3 -lsdae_mesh -1,-0.7,0.1,1 -levels 4";
  run(1, "converge exact.toml -output c.csv -plot c.svg" + options);
  BOOST_TEST(number("/convergence/expected_order") == 3);
  BOOST_TEST(number("/convergence/rows/3/intervals") == 24);
  BOOST_TEST(std::abs(number("/convergence/rows/3/order/h1") - 3) < 0.05);
  BOOST_TEST((report["convergence"]["reference"].is_null() &&
              report["convergence"]["rows"][0]["order"]["h1"].is_null()));
  BOOST_TEST(field(lines("c.csv").at(4), 1) == number("/convergence/rows/3/error/h1"));
  BOOST_TEST(contains(contents(file("c.svg")), "order 3 (theory)"));

  const nlohmann::json exact = report.at("convergence").at("rows");
  run(4, "converge plain.toml" + options);
  BOOST_TEST(number("/convergence/reference/intervals") == 48);
  for (const std::string error : {"/0/error/h1", "/3/error/h1", "/3/error/l2", "/3/error/max/y"}) {
    const double wanted = exact.at(nlohmann::json::json_pointer(error));
    BOOST_TEST(number("/convergence/rows" + error) == wanted, tolerance(1e-3));
  }
}

BOOST_AUTO_TEST_CASE(condition_gives_kappa_and_bounds_that_hold) {
  const Outcome outcome = run(
      2, "condition campbell_moore -lsdae_degree 3 -lsdae_intervals 10 -perturb 1e-10 -seed 7 -plot k.svg");
  BOOST_TEST(contains(outcome.output, "rounding may cost"));
  // From a dense SVD.
  BOOST_TEST(number("/conditioning/restricted/kappa") == 414.7, tolerance(1e-3));
  for (const std::string matrix : {"/conditioning/constraints", "/conditioning/l2", "/conditioning/h1"}) {
    BOOST_TEST(number(matrix + "/kappa") == number(matrix + "/sigma_max") / number(matrix + "/sigma_min"),
               tolerance(1e-12));
  }
  for (const std::string kernel : {"/perturbation/same_kernel", "/perturbation/changed_kernel"}) {
    BOOST_TEST(
        (number(kernel + "/observed") > 0 && number(kernel + "/observed") <= number(kernel + "/bound")));
  }
  BOOST_TEST(contains(contents(file("k.svg")), "condition number κ"));

  const std::string text = run(1, "condition index3 -lsdae_degree 3 -lsdae_intervals 1 -perturb 0.5").output;
  BOOST_TEST(contains(text, "no bound for the same kernel"));
  BOOST_TEST(report["conditioning"]["constraints"].is_null());
  BOOST_TEST((report["perturbation"]["same_kernel"]["applies"] == false &&
              report["perturbation"]["same_kernel"]["bound"].is_null()));
}

BOOST_AUTO_TEST_CASE(tables_give_the_rows_of_the_reference_file) {
  const Outcome outcome = run(2, "tables -table 1,7 -up_to 10 -output t.csv -plot t.svg");
  BOOST_TEST((contains(outcome.output, "Table 7") && contains(outcome.output, "3.16e-2")));
  const std::string reference = contents(LSDAE_TEST_DATA "/paper_tables.csv");
  const std::vector<std::string> csv = lines("t.csv");
  BOOST_TEST(csv.at(0) == "table,quantity,problem,functional,basis,degree,intervals,computed");
  // One cell of Table 1; of Table 7, four degrees, four bases and two functionals.
  BOOST_TEST((csv.size() == 34 && report.at("tables").size() == 33));
  for (const std::string& row : std::span(csv).subspan(1)) {
    const std::size_t at = reference.find('\n' + row.substr(0, row.rfind(',') + 1));
    BOOST_TEST_REQUIRE(at != std::string::npos, row);
    BOOST_TEST(field(row, 7) == field(reference.substr(at, 200), 8), tolerance(0.01));
  }
  BOOST_TEST(occurrences(contents(file("t.svg")), "κ(AP)") == 4);
}

BOOST_AUTO_TEST_CASE(project_makes_the_step_function_continuous) {
  run(3, "project -lsdae_degree 3 -at 0.05,0.15 -output p.csv -plot p.svg");
  for (const std::string kind : {"euclidean", "l2", "h1"}) {
    BOOST_TEST(number("/projections/" + kind + "/max_jump") < 1e-14);
    BOOST_TEST(number("/projections/l2/distance_l2") <= number("/projections/" + kind + "/distance_l2"));
    BOOST_TEST(number("/projections/h1/distance_h1") <= number("/projections/" + kind + "/distance_h1"));
  }
  const std::vector<std::string> csv = lines("p.csv");
  BOOST_TEST(csv.at(0) == "t,step,euclidean,l2,h1");
  BOOST_TEST(field(csv.at(1), 1) - field(csv.at(2), 1) == 1, tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(help_is_one_screen_and_printed_once) {
  for (const char* line :
       {"lsdae", "lsdae --help", "lsdae solve -help", "mpirun 2 \"$lsdae\" help condition"}) {
    const Outcome outcome = shell(line);
    BOOST_TEST((outcome.code == 0 && outcome.error.empty() && occurrences(outcome.output, "Usage:") == 1),
               line);
    BOOST_TEST(occurrences(outcome.output, "\n") <= 30, line);
    for (const std::string& row : split(outcome.output, '\n')) {
      BOOST_TEST(row.size() <= 80U, row);
    }
  }
  BOOST_TEST(shell("lsdae --version").output.starts_with("lsdae " LSDAE_VERSION " "));
  const std::string all = shell("lsdae solve index3 -lsdae_intervals 2 -help all").output;
  BOOST_TEST((contains(all, "-lsdae_kkt_alpha") && contains(all, "-lsdae_ksp_type")));
}

BOOST_AUTO_TEST_CASE(long_work_shows_progress_once) {
  // The program waits for a reader of the pipe, and that waits for the progress.
  const Outcome outcome = shell(
      "mkfifo x.csv; mpirun 2 \"$lsdae\" solve index3 -lsdae_intervals 2 -output x.csv -progress 2>&1 "
      ">/dev/null | "
      "{ read -r line; echo \"$line\"; timeout 60 cat x.csv >rows; cat; }");
  BOOST_TEST(occurrences(outcome.output, " 2 s] ") == 1, outcome.output);
  BOOST_TEST(lines("rows").size() == 202U);
}

BOOST_AUTO_TEST_SUITE_END()
