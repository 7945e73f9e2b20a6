#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>
#include <sstream>

#include "harness/folder.hpp"
#include "harness/messages.hpp"
#include "reader/matrix_market.hpp"

using namespace lsdae;

namespace {

/// Row by row.
std::vector<double> dense(const std::string& text) {
  std::istringstream in(text);
  const detail::MarketMatrix matrix = detail::read_matrix_market(in, "m.mtx");
  std::vector<double> values(matrix.rows * matrix.columns);
  for (const auto& [row, column, value] : matrix.entries) {
    values[row * matrix.columns + column] = value;
  }
  return values;
}

const std::string market = "%%MatrixMarket matrix ";

std::string array(int rows, int columns, const std::string& by_column) {
  return market + "array real general\n" + std::to_string(rows) + " " + std::to_string(columns) + "\n" +
         by_column;
}

/// Each rank has a folder of its own.
struct Files : test::Folder {
  Files() {
    // 0 = -x1 + u1, x2' = x1 - x2 and 2 x3' = -x3 + u2.
    test::put(file("E.mtx"), array(3, 3, "0 0 0  0 1 0  0 0 2"));
    test::put(file("A.mtx"), array(3, 3, "-1 1 0  0 -1 0  0 0 -1"));
    test::put(file("B.mtx"), array(3, 2, "1 0 0  0 0 1"));
    test::put(file("C.mtx"), array(2, 3, "0 0  1 0  0 1"));
    test::put(file("D.mtx"), array(2, 2, "0 0  0 3"));
    test::put(file("x0.mtx"), array(3, 1, "0 2 0"));
  }

  [[nodiscard]] Problem read(const std::string& lines) const {
    return parse_problem("interval = [0, 2]\n[parameters]\nlevel = 4\n[descriptor]\nA = \"A.mtx\"\n" + lines,
                         {}, file("system.toml"));
  }
};

const std::string driven =
    "E = \"E.mtx\"\nB = \"B.mtx\"\ninputs = [\"step(t - 1)\", \"level\"]\nstart = \"x0.mtx\"\n";

}  // namespace

BOOST_AUTO_TEST_SUITE(descriptor)

BOOST_AUTO_TEST_CASE(every_form_of_matrix_market_is_read) {
  const std::vector<double> symmetric{1, 2, 2, 0};
  for (const std::string& text : std::vector<std::string>{
           market + "coordinate real general\n% note\n\n2 2 4\n1 1 0.5\n1 2 2\n2 1 2e0\n1 1 .5\n",
           market + "coordinate integer symmetric\r\n2 2 2\r\n1 1 1\r\n2 1 +2\r\n",
           market + "coordinate real symmetric\r2 2 2\r1\t1\t1.0D+00\r1 2 0.2+001 % upper\r",
           market + "array real symmetric\n2 2\n1\n2\n0",
           "\xef\xbb\xbf%%matrixmarket MATRIX Array Real General\n2 2\n1 2\n2 0\n\n% end\n",
       }) {
    BOOST_CHECK_MESSAGE(dense(text) == symmetric, text);
  }
  BOOST_CHECK(dense(market + "array real general\n2 3\n1 2 3 4 5 6") ==
              std::vector<double>({1, 3, 5, 2, 4, 6}));
  BOOST_CHECK(dense(market + "coordinate pattern symmetric\n2 2 1\n2 1\n") ==
              std::vector<double>({0, 1, 1, 0}));
  for (const char* skew :
       {"coordinate real skew-symmetric\n2 2 1\n2 1 3\n", "array real skew-symmetric\n2 2\n3\n"}) {
    BOOST_CHECK(dense(market + skew) == std::vector<double>({0, -3, 3, 0}));
  }
  std::string wide = "\xff\xfe";
  for (const char c : array(1, 1, "7\n")) {
    wide += {c, '\0'};
  }
  BOOST_CHECK(dense(wide) == std::vector<double>({7}));
}

BOOST_AUTO_TEST_CASE(a_bad_matrix_is_refused_with_its_line) {
  const std::string general = market + "coordinate real general\n";
  for (const auto& [text, part] : std::vector<std::pair<std::string, std::string>>{
           {"", "m.mtx:1: the file is empty"},
           {"2 2 1\n1 1 1\n", "m.mtx:1: a Matrix Market file begins"},
           {"\x1f\x8b\x08", "gunzip"},
           {market + "coordinate complex general\n", "m.mtx:1: 'complex' cannot be read"},
           {general + "2 2\n", "m.mtx:2: the sizes are three numbers"},
           {general + "99999999999 2 1\n", "m.mtx:2: the number of rows"},
           {general + "2 2 2\n1 1 1\n", "m.mtx:3: the file is cut off after 1 of its 2"},
           {general + "2 2 1\n1 1\n", "m.mtx:3: an entry is a row, a column and a value"},
           {general + "2 2 1\n0 1 1\n", "m.mtx:3: the row is 0"},
           {general + "2 2 1\n1 3 1\n", "m.mtx:3: the column is 3"},
           {general + "2 2 1\n1 1 nan\n", "m.mtx:3: 'nan' is not a finite number"},
           {general + "2 2 1\n1 1 1,5\n", "decimal point"},
           {general + "2 2 1\n1 1 1\n2 2 1\n", "m.mtx:4: there are more entries"},
           {market + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n",
            "m.mtx:4: the file has entries on both sides"},
           {market + "array real symmetric\n2 3\n", "cannot be symmetric"},
           {array(2, 1, "1 2 3\n"), "m.mtx:3: there are more entries"},
       }) {
    BOOST_CHECK_MESSAGE(test::contains(test::message_of<InvalidInput>([&file = text] { dense(file); }), part),
                        part);
  }
}

BOOST_AUTO_TEST_CASE(stage_solves_and_the_qr_give_the_closed_form) {
  const Problem problem = Files().read(driven + "C = \"C.mtx\"\nD = \"D.mtx\"\n");
  for (const bool stage_solves : {false, true}) {
    const Solution y = solve(MPI_COMM_WORLD, problem, {.rtol = 1e-10, .stage_solves = stage_solves});
    BOOST_CHECK(y.names() == std::vector<std::string>({"y[1]", "y[2]"}));
    BOOST_CHECK_EQUAL(y.summary().stage_solves.has_value(), stage_solves);
    for (const double t : {0.4, 1.7}) {
      BOOST_CHECK_SMALL(y(t)[0] - 2 * std::exp(-t) - (t > 1 ? 1 - std::exp(1 - t) : 0), 2e-9);
      BOOST_CHECK_SMALL(y(t)[1] - 16 + 4 * std::exp(-t / 2), 2e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(without_outputs_the_states_keep_their_order) {
  const Solution x = solve(MPI_COMM_WORLD, Files().read(driven), {.stage_solves = true});
  BOOST_CHECK(x.names() == std::vector<std::string>({"x[1]", "x[2]", "x[3]"}));
  BOOST_CHECK_SMALL(x(1.5)[0] - 1, 1e-8);
}

BOOST_AUTO_TEST_CASE(both_ends_of_a_floating_capacitor_may_jump) {
  // (x1 - x2)' = u - x1 = x2, so both jump to u/2.
  const Files files;
  test::put(files.file("E.mtx"), array(2, 2, "1 -1 -1 1"));
  test::put(files.file("A.mtx"), array(2, 2, "-1 0 0 -1"));
  test::put(files.file("B.mtx"), array(2, 1, "1 0"));
  const Solution x =
      solve(MPI_COMM_WORLD, files.read("E = \"E.mtx\"\nB = \"B.mtx\"\ninputs = \"step(t - 1)\"\n"),
            {.rtol = 1e-6, .stage_solves = true});
  for (const double t : {1.0, 1.001, 2.0}) {
    BOOST_CHECK_SMALL(x(t)[1] - std::exp((1 - t) / 2) / 2, 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(an_ordinary_file_may_pass_the_dense_limit) {
  const Problem problem = parse_problem(R"toml(
    interval = [0, 1]
    unknowns = ["x[1:2600]"]
    equations = ["x[i]'' = -(i/1000)^2*x[i] for i in 1:2600"]
    conditions = ["x[i](0) = 1 for i in 1:2600", "x[i]'(0) = 0 for i in 1:2600"])toml");
  BOOST_CHECK_EQUAL(problem.initial_values.size(), 5200);
  BOOST_CHECK_SMALL(solve(MPI_COMM_WORLD, problem, {.rtol = 1e-4})(0.7)[1999] - std::cos(1.4), 1e-4);
}

BOOST_AUTO_TEST_CASE(a_bad_table_is_refused) {
  const Files files;
  CHECK_THROWS_WITH((void)files.read("E = \"B.mtx\"\n"), InvalidInput,
                    "B.mtx:2: E is 3 by 2, but must be 3 by 3");
  CHECK_THROWS_WITH((void)files.read("B = \"B.mtx\"\ninputs = [1]\n"), InvalidInput, "has 1 for 2 columns");
  CHECK_THROWS_WITH((void)files.read("start = \"B.mtx\"\n"), InvalidInput, "must be a vector of 3 values");
  CHECK_THROWS_WITH((void)files.read("E = \"none.mtx\"\n"), InvalidInput, "cannot read the matrix file");
  CHECK_THROWS_WITH((void)files.read("input = [1]\n"), InvalidInput, "the nearest is 'inputs'");
  CHECK_THROWS_WITH((void)files.read("B = \"B.mtx\"\ninputs = [1, \"sn(t)\"]\n"), InvalidInput,
                    "system.toml:7");
}

BOOST_AUTO_TEST_SUITE_END()
