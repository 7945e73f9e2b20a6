#pragma once

#include <array>
#include <lsdae/solution.hpp>
#include <span>
#include <vector>

#include "space/chain.hpp"
#include "space/space.hpp"

namespace lsdae::detail {

/// On one interval, the polynomials of least norm with the end values (1, 1) and (-1, 1). They are even and
/// odd about the midpoint, and so orthogonal. They are found in Legendre polynomials whatever the basis,
/// whose Gram matrix may be ill-conditioned.
class EndShapes {
 public:
  EndShapes(const ReferenceBasis& basis, Norm kind);

  /// The squared norm of the least change with given end values, on an interval of length h.
  Link link(double h);
  /// Moves to an interval of length h.
  void fit(double h);
  /// Adds that change to the coefficients of one unknown on the interval.
  void add(double left, double right, std::span<double> piece) const;

 private:
  /// Fills the derivative in `legendre_`, and returns the squared norm.
  double minimize(int parity, double h);

  int degree_;
  double derivative_weight_;
  Matrix from_legendre_;
  std::vector<double> legendre_;
  double step_ = 0;
  /// The coefficients of their derivatives in the basis.
  std::array<std::vector<double>, 2> slopes_;
};

/// The orthogonal projection onto the continuous functions in L2 or H1_D. Its unknowns are the changes of the
/// values at the mesh points, and not multipliers, so that its rounding errors are continuous too.
class NormProjector {
 public:
  /// Collective.
  NormProjector(const Space& space, Norm kind);

  /// Makes the least change to the coefficients that cancels these jumps. Collective.
  void remove(std::span<const double> jumps, std::span<double> coefficients);

 private:
  const Space& space_;
  EndShapes shapes_;
  std::vector<Link> links_;
  Chain chain_;
};

}  // namespace lsdae::detail
