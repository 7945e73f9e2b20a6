#pragma once

#include <span>
#include <vector>

#include "space/chain.hpp"
#include "space/space.hpp"

namespace lsdae::detail {

/// The pseudoinverse C^+ = C^T (C C^T)^-1 and the projector P = I - C^+ C. C C^T is one tridiagonal matrix
/// for all differentiated unknowns. All members are collective.
class EuclideanProjector {
 public:
  explicit EuclideanProjector(const Space& space);

  /// rows = (C C^T)^-1 rows.
  void solve(std::span<double> rows);
  /// coefficients -= C^+ jumps. It overwrites the jumps.
  void remove(std::span<double> jumps, std::span<double> coefficients);
  /// coefficients = P coefficients.
  void project(std::span<double> coefficients);

 private:
  const Space& space_;
  Chain chain_;
  std::vector<Load> loads_;
  std::vector<double> values_;
  std::vector<double> jumps_;
};

}  // namespace lsdae::detail
