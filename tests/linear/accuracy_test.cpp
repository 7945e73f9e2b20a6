#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/lsdae.hpp>

#include "harness/csv.hpp"

using namespace lsdae;

namespace {

double h1_error(const Problem& problem, const Options& options) {
  return System(MPI_COMM_WORLD, problem, options).solve().errors(problem).h1.value();
}

/// Steps that alternate between about 0.6 and 1.4 times the mean.
std::vector<double> uneven_mesh(const Problem& problem, int intervals) {
  std::vector<double> mesh;
  for (int j = 0; j <= intervals; ++j) {
    mesh.push_back(problem.start + (problem.end - problem.start) * (j + (j % 2 == 1 ? 0.4 : 0)) / intervals);
  }
  return mesh;
}

Problem from_data(const std::string& name) {
  return read_problem(MPI_COMM_WORLD, std::string(LSDAE_TEST_DATA) + "/problems/" + name + ".toml");
}

}  // namespace

BOOST_AUTO_TEST_CASE(errors_match_the_independent_dense_implementation) {
  const auto rows = test::read_csv("reference_errors.csv");
  BOOST_CHECK_EQUAL(rows.size(), 36);
  for (const auto& row : rows) {
    BOOST_TEST_INFO_SCOPE(row[0] << ' ' << row[1] << " N = " << row[2] << " n = " << row[3]);
    const Options options{
        .degree = std::stoi(row[2]),
        .intervals = std::stoi(row[3]),
        .functional = row[1] == "collocation" ? Functional::collocation : Functional::interpolation};
    BOOST_CHECK_CLOSE_FRACTION(h1_error(read_problem(row[0]), options), std::stod(row[4]), 0.01);
  }
}

BOOST_AUTO_TEST_CASE(the_order_is_the_degree_less_the_index_plus_one) {
  const Problem ode = parse_problem(R"toml(
    interval = [0, 2]
    unknowns = ["x"]
    equations = ["x' = cos(t)*x"]
    conditions = ["x(0) = 1"]
    exact = {x = "exp(sin(t))"})toml");
  const std::vector<std::pair<Problem, int>> cases{{ode, 0},
                                                   {from_data("condition_on_current"), 1},
                                                   {read_problem("hessenberg2"), 2},
                                                   {read_problem("index3"), 3},
                                                   {read_problem("campbell_moore"), 3}};
  for (const auto& [problem, index] : cases) {
    for (const int degree : {3, 4}) {
      BOOST_TEST_INFO_SCOPE("index " << index << " degree " << degree);
      const double least = degree - std::max(index, 1) + 1 - 0.2;
      BOOST_CHECK_GE(std::log2(h1_error(problem, {.degree = degree, .intervals = 80}) /
                               h1_error(problem, {.degree = degree, .intervals = 160})),
                     least);
      BOOST_CHECK_GE(std::log2(h1_error(problem, {.degree = degree, .mesh = uneven_mesh(problem, 80)}) /
                               h1_error(problem, {.degree = degree, .mesh = uneven_mesh(problem, 160)})),
                     least);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_polynomial_solution_is_reproduced_with_any_basis_and_nodes) {
  const Problem problem = parse_problem(R"toml(
    interval = [-1, 1]
    unknowns = ["z", "y", "x"]
    equations = ["x' + t*y = 3*t^2 + t*(1 - t^2)", "y' = z", "y + sin(t)*x = 1 - t^2 + sin(t)*t^3"]
    conditions = ["x(-1) + 2*x(1) = 1"]
    exact = {x = "t^3", y = "1 - t^2", z = "-2*t"})toml");
  int choice = 0;
  for (const int intervals : {1, 2, 5, 9, 13, 17, 67}) {
    const Options options{.degree = 4,
                          .intervals = intervals,
                          .basis = static_cast<Basis>(choice % 5),
                          .nodes = static_cast<Nodes>((2 * choice) % 5),
                          .node_count = 5 + choice % 3};
    ++choice;
    // At index 2, rounding grows like 1 / h.
    BOOST_CHECK_SMALL(h1_error(problem, options), 2e-14 * intervals);
  }
}

BOOST_AUTO_TEST_CASE(all_bases_give_the_same_function) {
  const Problem problem = read_problem("campbell_moore");
  const std::vector<double> times{0, 0.3, 1.7, 2.5, 4.99, 5};
  const auto values = [&](Basis basis, const std::vector<double>& points = {}) {
    return System(MPI_COMM_WORLD, problem,
                  {.degree = 4, .intervals = 11, .basis = basis, .basis_points = points})
        .solve()
        .values(times);
  };
  const std::vector<double> reference = values(Basis::legendre);
  for (const auto& other :
       {values(Basis::modified_legendre), values(Basis::chebyshev), values(Basis::runge_kutta),
        values(Basis::runge_kutta_uniform), values(Basis::runge_kutta, {0, 0.2, 0.9, 1})}) {
    for (std::size_t i = 0; i < reference.size(); ++i) {
      BOOST_CHECK_SMALL(other[i] - reference[i], 1e-11);
    }
  }
}

BOOST_AUTO_TEST_CASE(fine_meshes_reach_the_rounding_floor) {
  struct Case {
    const char* problem;
    int degree;
    int intervals;
    double floor;
  };
  for (const Case& c : {Case{"index3", 10, 10, 1.8e-11},
                        {"index3", 5, 320, 1.3e-9},
                        {"index3", 20, 80, 9.9e-9},
                        {"index3", 5, 5000, 3.3e-7},
                        {"campbell_moore", 20, 5, 1.7e-12},
                        {"campbell_moore", 5, 5000, 2.3e-8},
                        {"campbell_moore", 5, 20000, 4.4e-7}}) {
    const double error = h1_error(read_problem(c.problem), {.degree = c.degree, .intervals = c.intervals});
    BOOST_TEST_MESSAGE(c.problem << " N = " << c.degree << " n = " << c.intervals << ": " << error);
    BOOST_CHECK_LE(error, 10 * c.floor);
  }
}

BOOST_AUTO_TEST_CASE(files_solve_on_a_given_mesh_also_with_nodes_on_breakpoints) {
  for (const char* file :
       {"driven_mass", "index3", "rc_si_units", "switched", "high_pass", "condition_on_current"}) {
    for (const Nodes nodes : {Nodes::gauss, Nodes::lobatto}) {
      BOOST_TEST_INFO_SCOPE(file << ' ' << name(nodes));
      const Problem problem = from_data(file);
      const Solution x =
          System(MPI_COMM_WORLD, problem, {.degree = 10, .intervals = 32, .nodes = nodes}).solve();
      const Errors errors = x.errors(problem);
      for (const auto& error : errors.max) {
        BOOST_CHECK_SMALL(error.value(), 1e-8);
      }
    }
  }
}
