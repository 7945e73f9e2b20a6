#include "space/norm_projector.hpp"

#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

std::vector<Link> links_of(const Mesh& mesh, EndShapes& shapes) {
  std::vector<Link> links;
  mesh.comm().together([&] { links.resize(mesh.local_intervals()); });
  for (std::int64_t j = 0; j < std::ssize(links); ++j) {
    links[j] = shapes.link(mesh.step(j));
  }
  return links;
}

}  // namespace

EndShapes::EndShapes(const ReferenceBasis& basis, Norm kind)
    : degree_(basis.degree()),
      derivative_weight_(kind == Norm::h1 ? 1 : 0),
      from_legendre_(inverse(basis.plain.to_chebyshev()) *
                     ReferenceBasis(Basis::legendre, degree_).plain.to_chebyshev()),
      legendre_(degree_) {}

// The shape is P_parity + sum b_i (P_i - P_(i-2)) over i = parity + 2, parity + 4, ... The brackets vanish at
// both ends, their derivatives 2 (2i - 1) P_(i-1) are orthogonal, and only neighbours overlap in L2. So the
// b_i solve a tridiagonal system, here by the ratios b_i / b_(i-2).
double EndShapes::minimize(int parity, double h) {
  const double stiffness = 4 * derivative_weight_ / (h * h);
  std::ranges::fill(legendre_, 0.0);
  // The least squared norm of P_i plus higher brackets, without the derivative of P_i.
  const int highest = degree_ - (degree_ - parity) % 2;
  double rest = 1.0 / (2 * highest + 1);
  for (int i = highest; i >= 2; i -= 2) {
    const double above = rest + stiffness * (2 * i - 1);
    const double below = 1.0 / (2 * i - 3);
    legendre_[i - 1] = below / (below + above);
    rest = above * legendre_[i - 1];
  }
  double factor = 1;
  for (int i = parity + 2; i <= degree_; i += 2) {
    factor *= legendre_[i - 1];
    legendre_[i - 1] = 2 * (2 * i - 1) * factor;
  }
  legendre_[0] = 2 * parity;
  return h * (rest + parity * stiffness);
}

Link EndShapes::link(double h) {
  const double even = minimize(0, h);
  const double odd = minimize(1, h);
  return {even / 2, even / 2, (odd - even) / 4};
}

void EndShapes::fit(double h) {
  // In L2 the shapes do not depend on the length.
  if (step_ == 0 || (derivative_weight_ > 0 && h != step_)) {
    for (const int parity : {0, 1}) {
      minimize(parity, h);
      slopes_[parity] = from_legendre_ * legendre_;
    }
  }
  step_ = h;
}

void EndShapes::add(double left, double right, std::span<double> piece) const {
  const double even = (right + left) / (2 * step_);
  const double odd = (right - left) / (2 * step_);
  piece[0] += left / step_;
  for (int i = 0; i < degree_; ++i) {
    piece[i + 1] += even * slopes_[0][i] + odd * slopes_[1][i];
  }
}

NormProjector::NormProjector(const Space& space, Norm kind)
    : space_(space),
      shapes_(space.basis, kind),
      links_(links_of(space.mesh, shapes_)),
      chain_(space.mesh, links_, Chain::Ends::free) {}

// The unknown at a mesh point is the change of the limit from the left. That from the right changes by the
// jump more.
void NormProjector::remove(std::span<const double> jumps, std::span<double> coefficients) {
  const int k = space_.differentiated;
  std::vector<Load> loads;
  std::vector<double> changes;
  space_.comm().together([&] {
    loads.resize(links_.size() * k);
    changes.resize(space_.mesh.points().size() * k);
  });
  const std::size_t first = loads.size() - jumps.size();
  for (std::size_t i = first; i < loads.size(); ++i) {
    loads[i] = {.left_force = -links_[i / k].left * jumps[i - first], .offset = jumps[i - first]};
  }
  chain_.solve(loads, changes, k);
  for (std::int64_t j = 0; j < space_.mesh.local_intervals(); ++j) {
    shapes_.fit(space_.mesh.step(j));
    for (int u = 0; u < k; ++u) {
      const std::size_t i = j * k + u;
      shapes_.add(changes[i] + loads[i].offset, changes[i + k], space_.piece(coefficients, j, u));
    }
  }
}

}  // namespace lsdae::detail
