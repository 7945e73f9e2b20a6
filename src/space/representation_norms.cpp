#include "space/representation_norms.hpp"

#include <cmath>
#include <limits>

#include "space/norms.hpp"
#include "support/decompositions.hpp"

namespace lsdae::detail {
namespace {

/// The shortest and the longest interval. Collective.
std::pair<double, double> extreme_steps(const Mesh& mesh) {
  double shortest = std::numeric_limits<double>::max();
  double longest = 0;
  for (std::int64_t j = 0; j < mesh.local_intervals(); ++j) {
    shortest = std::min(shortest, mesh.step(j));
    longest = std::max(longest, mesh.step(j));
  }
  return {mesh.comm().min(shortest), mesh.comm().max(longest)};
}

/// Of the block of one differentiated unknown, without its factor sqrt(h): the derivatives for H1, and
/// below them h times the values.
std::vector<double> differentiated_block(const ReferenceBasis& basis, Norm kind, double h) {
  const Matrix values = gram_root(basis.integrated);
  const Matrix derivatives = kind == Norm::h1 ? gram_root(basis.plain) : Matrix();
  Matrix block(derivatives.rows() + values.rows(), values.columns());
  for (int i = 0; i < derivatives.rows(); ++i) {
    std::ranges::copy(derivatives.row(i), block.row(i).begin() + 1);
  }
  for (int i = 0; i < values.rows(); ++i) {
    std::ranges::transform(values.row(i), block.row(derivatives.rows() + i).begin(),
                           [h](double value) { return h * value; });
  }
  return singular_values(block);
}

/// Of an interval of length h, without their factor sqrt(h) and their multiplicities.
std::vector<double> interval_block(const Space& space, Norm kind, double h) {
  std::vector<double> values;
  if (space.differentiated > 0) {
    values = differentiated_block(space.basis, kind, h);
  }
  if (space.differentiated < space.unknowns) {
    const std::vector<double> others = singular_values(gram_root(space.basis.plain));
    values.insert(values.end(), others.begin(), others.end());
  }
  return values;
}

}  // namespace

// The Gram matrix of an interval grows with h, and so does each of its eigenvalues. Two intervals decide.
SingularValues representation_singular_values(const Space& space, Norm kind) {
  const auto [shortest, longest] = extreme_steps(space.mesh);
  return spectrum_between(std::sqrt(shortest) * std::ranges::min(interval_block(space, kind, shortest)),
                          std::sqrt(longest) * std::ranges::max(interval_block(space, kind, longest)));
}

// On each side of a mesh point, max|x|^2 <= max(2 / h, h) times the squared H1 norm. The product with the
// norm of the block grows with h.
double jump_factor(const Space& space) {
  const double h = extreme_steps(space.mesh).second;
  if (space.differentiated == 0 || space.mesh.intervals() == 1) {
    return 0;
  }
  return 2 * std::max(std::sqrt(2.0), h) * differentiated_block(space.basis, Norm::h1, h).front();
}

}  // namespace lsdae::detail
