#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/problem_file.hpp>

#include "diagnosis/modes.hpp"
#include "march/growth_guard.hpp"
#include "march/timetable.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

/// One differentiated unknown and one other.
constexpr BlockShape shape{2, 1, 12};

/// Those of x = exp(t) and y = exp(t) on [0, 1], by quadrature.
std::vector<double> exponential(const WindowBasis& basis) {
  std::vector<double> c(basis.columns());
  c[0] = 1;
  for (int i = 0; i < basis.degree; ++i) {
    for (int p = 0; p < basis.nodes(); ++p) {
      c[1 + i] += (2 * i + 1) * std::pow(basis.root_weights()[p], 2) *
                  std::legendre(i, 2 * basis.taus()[p] - 1) * std::exp(basis.taus()[p]);
    }
    c[basis.first_column(1) + i] = c[1 + i];
  }
  return c;
}

Reduction reduced(const Problem& problem, Scaling& scaling, ErrorSampler& sampler) {
  scaling = fit_scaling(problem);
  LocalDae dae(problem, scaling);
  sampler = dae.sampler();
  return *dae.at({problem.start, problem.end}, 0.5).reduction;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_window_gives_the_values_of_its_polynomials) {
  const WindowBasis basis(shape);
  const std::vector<double> c = exponential(basis);
  const std::size_t points = basis.points();
  std::vector<double> values(2 * points);
  std::vector<double> slopes(points);
  basis.evaluate(c.data(), 1, points, values.data(), slopes.data());
  // The first term that degree 11 leaves out is 1e-15.
  for (std::size_t p = 0; p < points; ++p) {
    for (const double value : {values[p], values[points + p], slopes[p]}) {
      BOOST_CHECK_SMALL(value - std::exp(basis.taus()[p]), 1e-12);
    }
  }
  BOOST_CHECK_SMALL(basis.end_slope(c.data(), 1, false) - 1, 1e-10);
  BOOST_CHECK_SMALL(basis.end_value(c.data(), 1, true) - std::exp(1), 1e-12);
}

BOOST_AUTO_TEST_CASE(the_bound_holds_for_every_polynomial) {
  const WindowBasis basis({1, 1, 30});
  std::vector<double> taus(501);
  for (std::size_t p = 0; p < taus.size(); ++p) {
    taus[p] = static_cast<double>(p) / 500;
  }
  std::vector<double> values(taus.size());
  std::vector<double> slopes(taus.size());
  std::vector<double> table;
  for (int i = 0; i <= basis.degree; ++i) {
    std::vector<double> c(basis.columns());
    c[i] = 1;
    basis.evaluate_at(taus, c.data(), 1, values.data(), slopes.data(), table);
    const double largest = std::max(std::ranges::max(values), -std::ranges::min(values));
    BOOST_CHECK_LE(largest, basis.bound(c.data(), 0));
    BOOST_CHECK_GE(1.4 * largest, basis.bound(c.data(), 0));
  }
}

BOOST_AUTO_TEST_CASE(a_curve_has_derivatives_and_predicts_the_next_window) {
  const WindowBasis basis(shape);
  WindowCurve curve(shape);
  curve.assign(0, 1, exponential(basis).data());
  std::vector<double> taylor(6);
  curve.taylor(0.3, 2, taylor);
  for (int i = 0; i < 6; ++i) {
    BOOST_CHECK_SMALL(taylor[i] - std::exp(0.3) / (i % 3 == 2 ? 2 : 1), 1e-11);
  }
  std::vector<double> next(basis.columns());
  std::vector<double> table;
  curve.predict(basis, 1, 0.5, next.data(), table);
  for (const int u : {0, 1}) {
    BOOST_CHECK_SMALL(basis.end_value(next.data(), u, true) - std::exp(1.5), 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(windows_end_at_breakpoints_and_leave_no_sliver) {
  const Problem problem{.end = 3, .unknowns = 1, .breakpoints = {1}};
  std::vector<double> points;
  Timetable(problem, false).lay_out(0, 0, 0.45, 8, points);
  BOOST_REQUIRE_EQUAL(points.size(), 4);
  BOOST_CHECK_CLOSE(points[2], 2.0 / 3, 1e-9);
  BOOST_CHECK_EQUAL(points[3], 1);
  Timetable(problem, true).lay_out(0, 3, 5, 1, points);
  BOOST_CHECK(points == std::vector<double>({3, 1}));
}

BOOST_AUTO_TEST_CASE(only_modes_that_grow_in_the_direction_of_the_march_limit_the_step) {
  const std::vector<std::complex<double>> rates{{-1e6, 0}, {2, 1000}, {1e-3, 1e4}};
  // The second gains exp(20) and must be followed through its periods. The third gains only 1%.
  BOOST_CHECK_CLOSE(Modes::of(rates, 10).longest_step(), 5e-3, 0.01);
  BOOST_CHECK_CLOSE(Modes::of(rates, -10).longest_step(), 5e-6, 0.01);
  BOOST_CHECK(std::isinf(Modes::of(rates, 0.1).longest_step()));
}

BOOST_AUTO_TEST_CASE(a_fast_mode_beside_a_constraint_of_index_three_is_found) {
  const Problem problem = parse_problem(R"toml(
    interval = [0, 1]
    unknowns = ["y", "f", "x"]
    equations = ["x' = 1e12*x + f", "y'' = f", "y = sin(t)"]
    conditions = ["x(0) = 0"])toml");
  Scaling scaling;
  ErrorSampler sampler;
  const Reduction reduction = reduced(problem, scaling, sampler);
  const auto rates = mode_rates(reduction, sampler);
  BOOST_REQUIRE_EQUAL(rates.value().size(), 1);
  BOOST_CHECK_CLOSE(rates->front().real() / scaling.time, 1e12, 1e-9);
  const std::vector<bool> is_free = free_unknowns(reduction, problem.differentiated, sampler);
  for (int u = 0; u < problem.differentiated; ++u) {
    BOOST_CHECK_EQUAL(is_free[u], problem.names[u] == "x");
  }
}
