#pragma once

#include <lsdae/options.hpp>
#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// The collocation nodes, and a square root S of the functional's matrix: L = S^T S. An interval's rows
/// of A are sqrt(h) S times the residuals at its nodes.
struct Collocation {
  std::vector<double> nodes;
  /// S = mixing * diag(scales). Most functionals have no `mixing`.
  std::vector<double> scales;
  Matrix mixing;

  [[nodiscard]] int count() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] bool mixes() const { return mixing.rows() > 0; }
};

/// The nodes and the functional that the options ask for at this degree. Throws InvalidInput if there are
/// too few nodes, or if L^I would have a weight that is not positive.
Collocation make_collocation(const Options& options, int degree);

}  // namespace lsdae::detail
