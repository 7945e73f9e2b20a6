#include "space/euclidean_projector.hpp"

#include "space/constraints.hpp"

namespace lsdae::detail {
namespace {

/// An interval's part of |C^T u|^2 is h^2 (u1 - u0)^2 + h^2 (|f|^2 - 1) u1^2.
std::vector<Link> links_of(const Space& space) {
  const auto tail = std::span(space.basis.right_end).subspan(1);
  const double excess = dot(tail, tail);
  std::vector<Link> links;
  space.comm().together([&] { links.resize(space.mesh.local_intervals()); });
  for (std::int64_t j = 0; j < std::ssize(links); ++j) {
    const double h = space.mesh.step(j);
    links[j] = {.right = h * h * excess, .coupling = h * h};
  }
  return links;
}

}  // namespace

EuclideanProjector::EuclideanProjector(const Space& space)
    : space_(space), chain_(space.mesh, links_of(space), Chain::Ends::zero) {
  space.comm().together([&] {
    loads_.resize(space.mesh.local_intervals() * space.differentiated);
    values_.resize(space.mesh.points().size() * space.differentiated);
    jumps_.resize(local_constraints(space));
  });
}

void EuclideanProjector::solve(std::span<double> rows) {
  // The very first mesh point has no row.
  const std::size_t first = loads_.size() - rows.size();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    loads_[first + i].left_force = rows[i];
  }
  chain_.solve(loads_, values_, space_.differentiated);
  std::copy_n(values_.data() + first, rows.size(), rows.begin());
}

void EuclideanProjector::remove(std::span<double> jumps, std::span<double> coefficients) {
  solve(jumps);
  for (double& multiplier : jumps) {
    multiplier = -multiplier;
  }
  add_transposed_constraints(space_, jumps, coefficients);
}

void EuclideanProjector::project(std::span<double> coefficients) {
  multiply_constraints(space_, coefficients, jumps_);
  remove(jumps_, coefficients);
}

}  // namespace lsdae::detail
