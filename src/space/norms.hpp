#pragma once

#include <lsdae/solution.hpp>
#include <span>
#include <vector>

#include "space/space.hpp"

namespace lsdae::detail {

/// The L2 and H1_D inner products of a space, through the Gram matrices of its basis.
class InnerProducts {
 public:
  explicit InnerProducts(const Space& space);

  /// This rank's part of the integral of x y + weight x' y', for each unknown. Only differentiated unknowns
  /// have the second term.
  [[nodiscard]] std::vector<double> local(std::span<const double> x, std::span<const double> y,
                                          double derivative_weight) const;
  /// Collective.
  [[nodiscard]] double operator()(Norm kind, std::span<const double> x, std::span<const double> y) const;

 private:
  /// An entry of a Gram matrix that is not zero. In the Legendre basis most are.
  struct Term {
    int row;
    int column;
    double value;
  };

  const Space& space_;
  std::vector<Term> plain_;
  std::vector<Term> integrated_;
};

/// A square root of the Gram matrix on [0, 1]: the values at Gauss nodes, times the roots of the weights.
Matrix gram_root(const Polynomials& polynomials);

}  // namespace lsdae::detail
