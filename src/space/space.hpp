#pragma once

#include <memory>
#include <span>
#include <vector>

#include "polynomial/basis.hpp"
#include "space/mesh.hpp"
#include "support/block_shape.hpp"

namespace lsdae::detail {

/// The piecewise polynomials on a mesh, continuous or not, and the layout of their coefficients: interval
/// by interval, and within one as BlockShape says.
struct Space : BlockShape {
  Space(Mesh partitioned, int unknown_count, int differentiated_count, ReferenceBasis reference);

  [[nodiscard]] const Comm& comm() const { return mesh.comm(); }
  [[nodiscard]] std::size_t local_size() const { return mesh.local_intervals() * columns(); }
  /// The coefficients of one unknown on the local interval j.
  template <class Scalar>
  [[nodiscard]] std::span<Scalar> piece(std::span<Scalar> coefficients, std::int64_t j, int unknown) const {
    return coefficients.subspan(j * columns() + first_column(unknown), width(unknown));
  }

  Mesh mesh;
  ReferenceBasis basis;
};

/// The space that validated options give for a problem. Throws InvalidInput if they give no mesh, or if the
/// sizes pass PETSc's index type or the memory. Collective.
std::shared_ptr<const Space> make_space(const Comm& comm, const Problem& problem, const Options& options);

/// The basis at fixed points of the reference interval, for evaluating many intervals there.
class Tabulation {
 public:
  Tabulation(const Space& space, std::span<const double> taus);

  /// One unknown on the local interval j, at all points.
  void values(std::span<const double> coefficients, std::int64_t j, int unknown, std::span<double> out) const;
  /// The derivative of a differentiated unknown.
  void derivatives(std::span<const double> coefficients, std::int64_t j, int unknown,
                   std::span<double> out) const;

 private:
  const Space& space_;
  /// One row for each polynomial.
  Matrix plain_;
  Matrix integrated_;
};

}  // namespace lsdae::detail
