#include <fmt/core.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <fstream>
#include <lsdae/conditioning.hpp>
#include <lsdae/error.hpp>
#include <lsdae/problem_file.hpp>
#include <lsdae/tables.hpp>
#include <sstream>

#include "harness/messages.hpp"

using namespace lsdae;

namespace {

struct Expected {
  /// The first seven columns, each with its comma.
  std::string key;
  double computed;
};

std::vector<Expected> expected_cells(int table) {
  std::ifstream file(LSDAE_TEST_DATA "/paper_tables.csv");
  std::vector<Expected> cells;
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    std::vector<std::string> columns(9);
    std::string key;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::getline(fields, columns[i], ',');
      key += i < 7 ? columns[i] + ',' : "";
    }
    if (columns[0] == std::to_string(table)) {
      cells.push_back({key, std::stod(columns[8])});
    }
  }
  return cells;
}

std::string key_of(const TableCell& cell) {
  return fmt::format("{},{},{},{},{},{},{},", cell.table, cell.quantity, cell.problem,
                     cell.functional ? name(*cell.functional) : "", name(cell.basis), cell.degree,
                     cell.intervals);
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_cells_agree_with_a_dense_computation) {
  std::size_t count = 0;
  double worst = 0;
  for (int number = 1; number <= table_count; ++number) {
    const std::vector<Expected> expected = expected_cells(number);
    const Table table = compute_table(MPI_COMM_WORLD, number);
    BOOST_REQUIRE_EQUAL(table.cells.size(), expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i) {
      BOOST_CHECK_EQUAL(key_of(table.cells[i]), expected[i].key);
      const double error = std::abs(table.cells[i].computed / expected[i].computed - 1);
      // Two singular values to the SVD's tolerance, and a dense reference that has lost ten digits.
      BOOST_CHECK_MESSAGE(error <= 1e-4, expected[i].key << " is off by " << error);
      worst = std::max(worst, error);
    }
    count += expected.size();
  }
  BOOST_CHECK_EQUAL(count, 802);
  BOOST_TEST_MESSAGE(count << " cells, off by at most " << worst);
}

BOOST_AUTO_TEST_CASE(the_examples_as_stated_differ_from_the_tables) {
  const auto kappa = [](const char* problem, int intervals) {
    return restricted_singular_values(MPI_COMM_WORLD, read_problem(problem),
                                      {.degree = 3, .intervals = intervals})
        .kappa;
  };
  BOOST_CHECK_CLOSE_FRACTION(kappa("hessenberg2", 10), 2.284e5, 5e-4);
  BOOST_CHECK_CLOSE_FRACTION(kappa("hessenberg2", 80), 1.866e6, 5e-4);
  BOOST_CHECK_CLOSE_FRACTION(kappa("campbell_moore", 10), 414.7, 5e-4);
}

BOOST_AUTO_TEST_CASE(a_table_shows_progress_and_ignores_a_discretization) {
  int lines = 0;
  const Table table = compute_table(
      MPI_COMM_WORLD, 1, {.degree = 7, .intervals = 2, .progress = [&](std::string_view) { ++lines; }});
  BOOST_CHECK_EQUAL(lines, 6);
  BOOST_CHECK_CLOSE_FRACTION(table.cells.front().computed, 3.15694e-2, 1e-5);
  BOOST_CHECK_EQUAL(compute_table(MPI_COMM_WORLD, 3, {}, 20).cells.size(), 40);
  CHECK_THROWS_WITH(compute_table(MPI_COMM_WORLD, 10), InvalidInput, "the tables are 1 to 9");
}
