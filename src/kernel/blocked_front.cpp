#include "kernel/blocked_front.hpp"

#include <algorithm>

extern "C" {
void dgeqrt_(const int* m, const int* n, const int* nb, double* a, const int* lda, double* t, const int* ldt,
             double* work, int* info);
void dlarfb_(const char* side, const char* trans, const char* direct, const char* storev, const int* m,
             const int* n, const int* k, const double* v, const int* ldv, const double* t, const int* ldt,
             double* c, const int* ldc, double* work, const int* ldwork, std::size_t, std::size_t,
             std::size_t, std::size_t);
}

namespace lsdae::detail {
namespace {

constexpr int block = 32;

}  // namespace

bool is_large(const Front& front) {
  const auto columns = static_cast<std::size_t>(front.column_count());
  // Up to that mean length of the reflectors, the panels of our own kernel fit the first-level cache.
  return front.reflector_size >= 256 * columns && columns > 0;
}

std::size_t blocked_scratch_size(const Front& front) {
  return static_cast<std::size_t>(front.row_count() + 1 + block) * front.column_count() + block * block;
}

const double* factor_blocked(const Front& front, double* scratch) {
  const int rows = front.row_count();
  const int columns = front.column_count();
  double* const taus = scratch + static_cast<std::size_t>(rows) * columns;
  double* const triangle = taus + columns;
  double* const work = triangle + block * block;
  for (int first = 0; first < std::min(rows, columns); first += block) {
    const int width = std::min(block, columns - first);
    const int height = front.columns[first + width - 1].stair - first;
    if (height <= 1) {
      continue;
    }
    const int count = std::min(width, height);
    const int rest = columns - first - width;
    double* const panel = scratch + static_cast<std::size_t>(first) * rows + first;
    int info = 0;
    dgeqrt_(&height, &width, &count, panel, &rows, triangle, &block, work, &info);
    if (rest > 0) {
      dlarfb_("L", "T", "F", "C", &height, &rest, &count, panel, &rows, triangle, &block,
              panel + static_cast<std::size_t>(width) * rows, &rows, work, &rest, 1, 1, 1, 1);
    }
    for (int j = 0; j < count; ++j) {
      taus[first + j] = triangle[j * block + j];
    }
  }
  return taus;
}

}  // namespace lsdae::detail
