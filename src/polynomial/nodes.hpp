#pragma once

#include <lsdae/options.hpp>
#include <span>
#include <vector>

namespace lsdae::detail {

/// A quadrature rule on [0, 1].
struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// Exact to degree 2 count - 1.
Rule gauss_rule(int count);
/// The same, followed by 0 and 1 with weight zero. An error is mostly largest at an end.
Rule gauss_rule_with_ends(int count);

/// `count` ascending nodes in [0, 1]. Lobatto and uniform nodes need at least two.
std::vector<double> make_nodes(Nodes family, int count);

/// The weights of the interpolatory rule on these nodes: the integrals of their Lagrange polynomials.
std::vector<double> interpolatory_weights(std::span<const double> nodes);

}  // namespace lsdae::detail
