#include "stages/node_values.hpp"

#include <algorithm>
#include <functional>

#include "march/window_array.hpp"

namespace lsdae::detail {

Matrix operator*(Matrix a, double factor) {
  for (int i = 0; i < a.rows(); ++i) {
    for (double& entry : a.row(i)) {
      entry *= factor;
    }
  }
  return a;
}

Matrix operator-(Matrix a, const Matrix& b) {
  for (int i = 0; i < a.rows(); ++i) {
    std::ranges::transform(a.row(i), b.row(i), a.row(i).begin(), std::minus());
  }
  return a;
}

std::vector<double> column_peaks(const Matrix& values) {
  std::vector<double> peaks(values.columns());
  for (int p = 0; p < values.rows(); ++p) {
    for (int u = 0; u < values.columns(); ++u) {
      raise_to(peaks[u], std::abs(values(p, u)));
    }
  }
  return peaks;
}

}  // namespace lsdae::detail
