#include "drivers/program.hpp"

using namespace lsdae::test;

namespace {

std::string problem_with(const std::string& equations) {
  return "interval = [0, 1]\nunknowns = [\"x\"]\nequations = [" + equations +
         "]\nconditions = [\"x(0) = 1\"]\n";
}

constexpr const char* small = "solve index3 -lsdae_intervals 4 ";

}  // namespace

BOOST_FIXTURE_TEST_SUITE(failures, Program)

BOOST_AUTO_TEST_CASE(a_bad_problem_gets_one_message) {
  const auto expect = [&](int ranks, const std::string& equations, const std::string& part) {
    put(file("p.toml"), problem_with(equations));
    expect_error(ranks, "solve p.toml -lsdae_intervals 6", 2, part);
  };
  expect(3, R"("x' = x + * 2")", "p.toml:3:24");
  expect(1, R"("x' = x", "x = t")", "2 equations");
  // Only the last rank meets it.
  expect(3, R"e("x' = sqrt(0.9 - t)*x")e", "not finite");
  expect_error(2, "solve none.toml", 2, "none.toml");
}

BOOST_AUTO_TEST_CASE(a_bad_option_is_named_with_its_rule) {
  const std::pair<const char*, const char*> cases[] = {
      {"solve index3 -lsdae_mesh 0,0.5,0.4,1", "must increase"},
      {"solve index3 -lsdae_degre 4", "did you mean -lsdae_degree?"},
      {"solve index3 -lsdae_rtol small", "-lsdae_rtol is 'small'"},
      {"solve index3 -lsdae_intervals 4 -lsdae_ksp_type none_such", "none_such"},
      {"solve index3 -set etta=1", "'eta'"},
      {"solve index3 -set eta=0,5", "decimal point"},
      {"solve index3 -at 0,1.5 -output x.csv", "-at: the output time 1.5 is outside"},
      {"solve index3 -at 0,nan -output x.csv", "-at is '0,nan'"},
      {"solve index3 -points 1e12 -output x.csv", "the limit of 1000000000"},
      {"solve index3 -points 5 -at 0 -output x.csv", "give only one"},
      {"solve index3 -output x.xlsx", ".csv or .h5"},
      {"solve index3 -at 0 0.5", "'0.5' belongs to no option"},
      {"solve", "needs a problem"},
      {"slove index3", "no command 'slove'"},
      {"tables -table 10", "from 1 to 9"},
      {"condition index3 -lsdae_intervals 4 -perturb -1", "-perturb is '-1'"},
      {"converge index3 -levels 40", "limit"},
  };
  for (const auto& [arguments, part] : cases) {
    expect_error(1, arguments, 2, part);
  }
  BOOST_TEST(listing() == "report.json ");
}

BOOST_AUTO_TEST_CASE(a_bad_options_file_gets_no_stack_trace) {
  expect_error(2, "solve index3 -options_file none", 2, "options file none");
  put(file("options"), "-options_file none\n");
  expect_error(2, "solve index3 -options_file options", 2, "none");
}

BOOST_AUTO_TEST_CASE(no_option_is_ignored_silently) {
  const std::string error = run(2, std::string(small) +
                                       "-ouput x.csv -ksp_type cg -table 3 -points 5 -lsdae_pc_nonsense "
                                       "-lsdae_degree 3 -lsdae_degree 4")
                                .error;
  for (const char* part : {"did you mean -output?", "did you mean -lsdae_ksp_type?", "-table has no effect",
                           "-points has no effect", "the option -lsdae_pc_nonsense", "its last value '4'"}) {
    BOOST_TEST(occurrences(error, part) == 1, part << " in " << error);
  }
  BOOST_TEST(report.at("warnings").size() == 6U);
}

BOOST_AUTO_TEST_CASE(a_solver_that_does_not_converge_fails) {
  expect_error(
      2, std::string(small) + "-lsdae_ksp_type gmres -lsdae_pc_type none -lsdae_ksp_max_it 2 -output x.csv",
      1, "did not converge");
  BOOST_TEST(listing() == "report.json ");
}

BOOST_AUTO_TEST_CASE(no_output_destroys_the_input_or_another_output) {
  const std::string problem = problem_with(R"("x' = x")");
  put(file("p.toml"), problem);
  put(file("x.csv"), "earlier");
  std::filesystem::create_symlink("p.toml", file("link.csv"));
  expect_error(1, "solve p.toml -output link.csv", 2, "would overwrite the input");
  expect_error(1, "solve p.toml -lsdae_view_matrix binary:p.toml", 2, "would overwrite the input");
  for (const char* line : {"lsdae solve p.toml -report link.csv", "lsdae solve -report p.toml",
                           "lsdae solve p.toml -output x.csv -report ./x.csv"}) {
    BOOST_TEST(shell(line).code == 2, line);
  }
  BOOST_TEST((contents(file("p.toml")) == problem && contents(file("x.csv")) == "earlier"));
}

BOOST_AUTO_TEST_CASE(an_unwritable_path_is_found_before_the_solve) {
  // The solve would end with 3.
  const std::string ill_posed = R"(solve "$problems/refuse_not_unique.toml" )";
  expect_error(2, ill_posed + "-output none/x.csv", 1, "cannot write none/x.csv");
  expect_error(1, ill_posed + "-plot none/x.svg", 1, "cannot write none/x.svg");
  const Outcome outcome = shell("lsdae " + ill_posed + "-report none/r.json");
  BOOST_TEST((outcome.code == 1 && occurrences(outcome.error, "cannot write") == 1), outcome.error);
}

BOOST_AUTO_TEST_CASE(a_write_that_fails_on_one_rank_ends_all) {
  expect_error(3, std::string(small) + "-output /dev/full -plot x.svg", 1, "no space left");
  BOOST_TEST(contains(contents(file("x.svg")), "</svg>"));
  // This one fails inside a collective call of PETSc's, and ends in MPI_Abort.
  expect_error(3, std::string(small) + "-lsdae_view_matrix binary:/dev/full -viewer_binary_skip_info", 1,
               "PETSc failed");
  BOOST_TEST(shell("lsdae check index3 >/dev/full").code == 1);
}

#ifndef __SANITIZE_ADDRESS__  // It cannot start under a limit on memory.
BOOST_AUTO_TEST_CASE(too_little_memory_on_one_rank_ends_all) {
  const Outcome outcome =
      shell(R"(export arguments="solve index3 -lsdae_intervals 400000" lsdae; )"
            R"(mpirun 1 "$lsdae" $arguments : -n 1 sh -c 'ulimit -d 500000; exec "$lsdae" $arguments')");
  BOOST_TEST(
      (outcome.code == 2 && occurrences(outcome.error, "lsdae: ") == 1 && contains(outcome.error, "memory")),
      outcome.error);
}
#endif

BOOST_AUTO_TEST_CASE(a_killed_run_leaves_the_earlier_file) {
  put(file("x.csv"), "earlier");
  // The summary comes just before the rows, which would take minutes.
  const Outcome outcome = shell(
      "mkfifo summary; \"$lsdae\" solve index3 -lsdae_intervals 4 -points 1e9 -output x.csv >summary & "
      "{ read -r line; sleep 0.2; kill -KILL $!; } <summary; wait $!");
  BOOST_TEST(outcome.code == 128 + SIGKILL);
  BOOST_TEST(contents(file("x.csv")) == "earlier");
}

BOOST_AUTO_TEST_SUITE_END()
