#include "polynomial/legendre.hpp"

#include <cmath>
#include <utility>

namespace lsdae::detail {
namespace {

Wide next_legendre(int n, Wide x, Wide current, Wide previous) {
  return ((2 * n + 1) * x * current - n * previous) / (n + 1);
}

}  // namespace

LegendrePair legendre(int n, Wide x) {
  Wide previous = 0;
  LegendrePair p{1, 0};
  for (int j = 0; j < n; ++j) {
    p.derivative = x * p.derivative + (j + 1) * p.value;
    previous = std::exchange(p.value, next_legendre(j, x, p.value, previous));
  }
  return p;
}

std::vector<Extended> extended_legendre(int count, double tau) {
  const Extended x = Extended(2 * tau) - 1;
  std::vector<Extended> values{1, x};
  values.resize(count);
  for (int n = 1; n + 1 < count; ++n) {
    values[n + 1] = ((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1);
  }
  return values;
}

Matrix orthonormal_values(std::span<const double> points, int count) {
  Matrix values(static_cast<int>(points.size()), count);
  for (int i = 0; i < values.rows(); ++i) {
    const Wide x = 2 * Wide{points[i]} - 1;
    Wide previous = 0;
    Wide current = 1;
    for (int a = 0; a < count; ++a) {
      values(i, a) = std::sqrt(2.0 * a + 1) * static_cast<double>(current);
      previous = std::exchange(current, next_legendre(a, x, current, previous));
    }
  }
  return values;
}

}  // namespace lsdae::detail
