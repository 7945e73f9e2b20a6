#include <boost/test/unit_test.hpp>
#include <cmath>
#include <lsdae/error.hpp>
#include <numbers>

#include "harness/messages.hpp"
#include "polynomial/basis.hpp"
#include "polynomial/functional.hpp"
#include "polynomial/nodes.hpp"

using namespace lsdae;
using namespace lsdae::detail;

namespace {

const std::vector<double> points{0, 0.13, 0.5, 0.77, 1};

Matrix functional_matrix(Nodes nodes, Functional functional, int count) {
  const Collocation c = make_collocation({.nodes = nodes, .functional = functional}, count - 1);
  Matrix root(count, count);
  for (int i = 0; i < count; ++i) {
    root(i, i) = c.scales[i];
  }
  root = c.mixes() ? c.mixing * root : root;
  return transpose(root) * root;
}

}  // namespace

BOOST_AUTO_TEST_CASE(each_rule_integrates_up_to_its_degree) {
  for (const int count : {2, 3, 6, 21, 101, 256}) {
    for (const auto& [family, degree] : {std::pair{Nodes::gauss, 2 * count - 1},
                                         {Nodes::radau, 2 * count - 2},
                                         {Nodes::lobatto, 2 * count - 3},
                                         {Nodes::chebyshev, count - 1}}) {
      const std::vector<double> nodes = make_nodes(family, count);
      BOOST_CHECK(std::ranges::is_sorted(nodes, std::less_equal()));
      BOOST_CHECK_EQUAL(nodes.front() == 0, family == Nodes::lobatto);
      BOOST_CHECK_EQUAL(nodes.back() == 1, family == Nodes::lobatto || family == Nodes::radau);
      const std::vector<double> weights =
          family == Nodes::gauss ? gauss_rule(count).weights : interpolatory_weights(nodes);
      double integral = 0;
      for (int i = 0; i < count; ++i) {
        integral +=
            weights[i] * static_cast<double>(1 + legendre(degree, 2 * nodes[i] - 1).value +
                                             legendre(std::max(1, degree - 1), 2 * nodes[i] - 1).value);
      }
      BOOST_CHECK_CLOSE_FRACTION(integral, 1.0, 1e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_bases_match_their_definitions) {
  const int degree = 20;
  const Matrix plain = ReferenceBasis(Basis::legendre, degree).plain.at(points);
  const Matrix modified = ReferenceBasis(Basis::modified_legendre, degree).integrated.at(points);
  const Matrix chebyshev = ReferenceBasis(Basis::chebyshev, degree).plain.at(points);
  for (int p = 0; p < std::ssize(points); ++p) {
    for (int i = 1; i < degree; ++i) {
      const double x = 2 * points[p] - 1;
      const auto value = static_cast<double>(legendre(i, x).value);
      BOOST_CHECK_SMALL(plain(p, i) - value, 1e-14);
      BOOST_CHECK_SMALL(modified(p, i) - (value - std::pow(-1, i)), 1e-14);
      BOOST_CHECK_SMALL(chebyshev(p, i) - std::cos(i * std::acos(x)), 1e-13);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_runge_kutta_basis_is_one_at_its_own_node_only) {
  const std::vector<std::pair<ReferenceBasis, std::vector<double>>> cases{
      {{Basis::runge_kutta, 30}, make_nodes(Nodes::chebyshev, 30)},
      {{Basis::runge_kutta_uniform, 4}, {0.125, 0.375, 0.625, 0.875}},
      {{Basis::runge_kutta, 5, points}, points}};
  for (const auto& [basis, nodes] : cases) {
    const Matrix values = basis.plain.at(nodes);
    for (int i = 0; i < values.rows(); ++i) {
      for (int j = 0; j < values.rows(); ++j) {
        BOOST_CHECK_SMALL(values(i, j) - (i == j ? 1 : 0), 1e-14);
      }
    }
  }
  CHECK_THROWS_WITH(ReferenceBasis(Basis::runge_kutta, 4, points), InvalidInput, "needs 4 points");
}

BOOST_AUTO_TEST_CASE(the_right_ends_have_exact_zeros) {
  BOOST_CHECK((ReferenceBasis(Basis::legendre, 5).right_end == std::vector<double>{1, 1, 0, 0, 0, 0}));
  BOOST_CHECK((ReferenceBasis(Basis::modified_legendre, 4).right_end == std::vector<double>{1, 2, 0, 2, 0}));
  BOOST_CHECK((ReferenceBasis(Basis::chebyshev, 5).right_end ==
               std::vector<double>{1, 1, 0, -1.0 / 3, 0, -1.0 / 15}));
  const std::vector<double> long_end = ReferenceBasis(Basis::legendre, 100).right_end;
  BOOST_CHECK_EQUAL(std::ranges::count(long_end, 0.0), 99);
}

BOOST_AUTO_TEST_CASE(the_interpolation_functional_integrates_products_of_polynomials) {
  const int count = 7;
  for (const Nodes family : {Nodes::gauss, Nodes::radau, Nodes::lobatto, Nodes::chebyshev, Nodes::uniform}) {
    const Matrix form = functional_matrix(family, Functional::interpolation, count);
    std::vector<double> power = make_nodes(family, count);
    for (double& t : power) {
      t = std::pow(t, count - 1);
    }
    BOOST_CHECK_CLOSE_FRACTION(dot(power, form * std::span<const double>(power)), 1.0 / (2 * count - 1),
                               1e-13);
  }
}

BOOST_AUTO_TEST_CASE(a_rule_exact_to_twice_the_degree_makes_both_functionals_equal) {
  // As the caller's own nodes, they take the general path through V.
  for (const Nodes family : {Nodes::gauss, Nodes::radau}) {
    const Collocation general = make_collocation({.node_points = make_nodes(family, 6)}, 5);
    const Matrix interpolation = transpose(general.mixing) * general.mixing;
    const Matrix quadrature = functional_matrix(family, Functional::quadrature, 6);
    for (int i = 0; i < 36; ++i) {
      BOOST_CHECK_SMALL(interpolation.data()[i] - quadrature.data()[i], 1e-15);
    }
  }
}

BOOST_AUTO_TEST_CASE(unusable_nodes_are_refused) {
  CHECK_THROWS_WITH(functional_matrix(Nodes::uniform, Functional::quadrature, 9), InvalidInput,
                    "positive weights");
  CHECK_THROWS_WITH(make_collocation({.node_count = 5}, 5), InvalidInput, "at least 6");
}
