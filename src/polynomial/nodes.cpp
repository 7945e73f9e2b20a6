#include "polynomial/nodes.hpp"

#include <cmath>
#include <numbers>

#include "polynomial/legendre.hpp"
#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

using std::numbers::pi;

/// A zero near -cos(angle). `step` gives f / f'.
template <class Step>
Wide newton(double angle, const Step& step) {
  Wide x = -std::cos(angle);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const Wide change = step(x);
    x -= change;
    // The convergence is quadratic, so the error is now far below a double's rounding unit.
    if (std::abs(change) < 1e-12L) {
      break;
    }
  }
  return x;
}

double to_unit(Wide x) { return static_cast<double>((1 + x) / 2); }

/// The zeros of P_M - P_(M-1), of which the last is 1.
double radau_node(int i, int count) {
  if (i == count - 1) {
    return 1;
  }
  return to_unit(newton(pi * (i + 0.75) / count, [count](Wide x) {
    const LegendrePair high = legendre(count, x);
    const LegendrePair low = legendre(count - 1, x);
    return (high.value - low.value) / (high.derivative - low.derivative);
  }));
}

/// Both ends, and the zeros of P_(M-1)'.
double lobatto_node(int i, int count) {
  const int n = count - 1;
  if (i == 0 || i == n) {
    return i == 0 ? 0 : 1;
  }
  // ((1 - x^2) P_n')' = -n (n + 1) P_n.
  return to_unit(newton(pi * (i + 0.25) / (n + 0.5), [n](Wide x) {
    const LegendrePair p = legendre(n, x);
    return (x * x - 1) * p.derivative / (n * (n + 1) * p.value);
  }));
}

double chebyshev_node(int i, int count) { return std::pow(std::sin(pi * (i + 0.5) / (2 * count)), 2); }

double uniform_node(int i, int count) { return static_cast<double>(i) / (count - 1); }

std::vector<double> tabulate(double (*node)(int, int), int count) {
  std::vector<double> nodes(count);
  for (int i = 0; i < count; ++i) {
    nodes[i] = node(i, count);
  }
  return nodes;
}

}  // namespace

Rule gauss_rule(int count) {
  Rule rule{std::vector<double>(count), std::vector<double>(count)};
  for (int i = 0; i < (count + 1) / 2; ++i) {
    const Wide x = newton(pi * (i + 0.75) / (count + 0.5), [count](Wide y) {
      const LegendrePair p = legendre(count, y);
      return p.value / p.derivative;
    });
    const Wide slope = legendre(count, x).derivative;
    const int mirror = count - 1 - i;
    rule.nodes[i] = to_unit(x);
    rule.nodes[mirror] = to_unit(-x);
    rule.weights[i] = rule.weights[mirror] = static_cast<double>(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

Rule gauss_rule_with_ends(int count) {
  Rule rule = gauss_rule(count);
  rule.nodes.insert(rule.nodes.end(), {0, 1});
  rule.weights.insert(rule.weights.end(), {0, 0});
  return rule;
}

std::vector<double> make_nodes(Nodes family, int count) {
  switch (family) {
    case Nodes::radau:
      return tabulate(radau_node, count);
    case Nodes::lobatto:
      return tabulate(lobatto_node, count);
    case Nodes::chebyshev:
      return tabulate(chebyshev_node, count);
    case Nodes::uniform:
      return tabulate(uniform_node, count);
    case Nodes::gauss:
      break;
  }
  return gauss_rule(count).nodes;
}

std::vector<double> interpolatory_weights(std::span<const double> nodes) {
  // The integral of a polynomial is its first coefficient in the orthonormal basis.
  const Matrix coefficients = inverse(orthonormal_values(nodes, static_cast<int>(nodes.size())));
  return {coefficients.row(0).begin(), coefficients.row(0).end()};
}

}  // namespace lsdae::detail
