#pragma once

#include <span>

namespace lsdae::detail {

/// This rank's part of a vector of the KKT system
///
///     [ alpha I  A  0   ] [ s      ]   [ f ]
///     [ A^T      0  C^T ] [ c      ] = [ g ]
///     [ 0        C  0   ] [ lambda ]   [ e ]
///
/// In a Vec, each rank's three parts follow each other.
template <class Scalar>
struct KktParts {
  std::span<Scalar> residual{};
  std::span<Scalar> coefficients{};
  std::span<Scalar> multipliers{};
};
using KktInput = KktParts<const double>;
using KktOutput = KktParts<double>;

}  // namespace lsdae::detail
