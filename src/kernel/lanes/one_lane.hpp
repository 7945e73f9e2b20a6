#pragma once

#include <cmath>

namespace lsdae::detail {

/// The kernels are templates over a Lanes type, which gives their number type, Pack, and the little that they
/// need beyond arithmetic. `Tag` is local to the file that instantiates them, so that the linker never takes
/// one instruction set's code for another's.
///
/// This one has plain doubles. `tuned` lets the compiler reorder sums, and sends large fronts to LAPACK.
template <class Tag, bool is_tuned>
struct OneLane {
  using Pack = double;
  static constexpr int count = 1;
  static constexpr bool tuned = is_tuned;

  static Pack load(const double* from) { return *from; }
  static Pack root(Pack x) { return std::sqrt(x); }
  /// Where x < bound the first, else the second.
  static Pack where_below(Pack x, double bound, Pack below, Pack otherwise) {
    return x < bound ? below : otherwise;
  }

  static Pack dot(const Pack* x, const Pack* y, int length) {
    double sum = 0;
    if constexpr (tuned) {
#pragma omp simd reduction(+ : sum)
      for (int i = 0; i < length; ++i) {
        sum += x[i] * y[i];
      }
    } else {
      for (int i = 0; i < length; ++i) {
        sum += x[i] * y[i];
      }
    }
    return sum;
  }

  /// Between one array for each lane, and one array of packs.
  static void interleave(const double* const* lanes, int length, Pack* packs) {
    for (int i = 0; i < length; ++i) {
      packs[i] = lanes[0][i];
    }
  }
  static void separate(const Pack* packs, int length, double* const* lanes) {
    for (int i = 0; i < length; ++i) {
      lanes[0][i] = packs[i];
    }
  }
};

}  // namespace lsdae::detail
