#include "polynomial/functional.hpp"

#include <fmt/core.h>

#include <cmath>
#include <lsdae/error.hpp>

#include "polynomial/legendre.hpp"
#include "polynomial/nodes.hpp"
#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

std::vector<double> square_roots(std::vector<double> weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    // A weight that is zero in exact arithmetic may be computed with either sign.
    if (weights[i] <= 1e-14) {
      throw InvalidInput(fmt::format(
          "the quadrature functional needs positive weights, but node {} of these {} has the weight {:.3g}, "
          "so the functional would not be a sum of squares; take other nodes, or the interpolation "
          "functional",
          i + 1, weights.size(), weights[i]));
    }
    weights[i] = std::sqrt(weights[i]);
  }
  return weights;
}

}  // namespace

Collocation make_collocation(const Options& options, int degree) {
  const bool own = !options.node_points.empty();
  const int count =
      own ? static_cast<int>(options.node_points.size()) : options.node_count.value_or(degree + 1);
  if (count <= degree) {
    throw InvalidInput(fmt::format("degree {} needs at least {} collocation nodes, but -{}lsdae_{} gives {}",
                                   degree, degree + 1, options.prefix, own ? "node_points" : "node_count",
                                   count));
  }
  Collocation result;
  if (!own && options.nodes == Nodes::gauss && options.functional != Functional::collocation) {
    Rule rule = gauss_rule(count);
    return {std::move(rule.nodes), square_roots(std::move(rule.weights)), {}};
  }
  result.nodes = own ? options.node_points : make_nodes(options.nodes, count);
  // Radau's rule, like Gauss's, is exact to degree 2M - 2. Then L^R is the diagonal L^I.
  const bool exact = !own && options.nodes == Nodes::radau;
  if (options.functional == Functional::collocation) {
    result.scales.assign(count, 1 / std::sqrt(count));
  } else if (options.functional == Functional::quadrature || exact) {
    result.scales = square_roots(interpolatory_weights(result.nodes));
  } else {
    result.scales.assign(count, 1);
    result.mixing = inverse(orthonormal_values(result.nodes, count));
  }
  return result;
}

}  // namespace lsdae::detail
