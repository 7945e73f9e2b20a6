#pragma once

#include <lsdae/extended.hpp>
#include <span>
#include <vector>

#include "support/matrix.hpp"

namespace lsdae::detail {

/// Tables on the reference interval are computed in this type and rounded once. A higher-index DAE
/// amplifies their errors as it does those of the data.
using Wide = long double;

struct LegendrePair {
  Wide value;
  Wide derivative;
};

/// P_n(x) and P_n'(x) on [-1, 1].
LegendrePair legendre(int n, Wide x);

/// P_a(2 tau - 1) for a < count, in extended precision.
std::vector<Extended> extended_legendre(int count, double tau);

/// V[i][a] = sqrt(2a + 1) P_a(2 points[i] - 1) for a < count: the orthonormal polynomials on [0, 1].
Matrix orthonormal_values(std::span<const double> points, int count);

}  // namespace lsdae::detail
