#pragma once

#include <xsimd/xsimd.hpp>

namespace lsdae::detail {

/// The Lanes type of OneLane, with a SIMD register for a Pack.
template <class Tag, class Architecture>
struct SimdLanes {
  using Pack = xsimd::batch<double, Architecture>;
  static constexpr int count = Pack::size;
  static constexpr bool tuned = true;

  static Pack load(const double* from) { return Pack::load_unaligned(from); }
  static Pack root(Pack x) { return xsimd::sqrt(x); }
  static Pack where_below(Pack x, double bound, Pack below, Pack otherwise) {
    return xsimd::select(x < Pack(bound), below, otherwise);
  }

  static Pack dot(const Pack* x, const Pack* y, int length) {
    // Two sums, since each addition waits for the one before.
    Pack even(0.0);
    Pack odd(0.0);
    int i = 0;
    for (; i + 1 < length; i += 2) {
      even += x[i] * y[i];
      odd += x[i + 1] * y[i + 1];
    }
    if (i < length) {
      even += x[i] * y[i];
    }
    return even + odd;
  }

  static void interleave(const double* const* lanes, int length, Pack* packs) {
    auto* const out = reinterpret_cast<double*>(packs);
    for (int lane = 0; lane < count; ++lane) {
      const double* const in = lanes[lane];
      for (int i = 0; i < length; ++i) {
        out[i * count + lane] = in[i];
      }
    }
  }
  static void separate(const Pack* packs, int length, double* const* lanes) {
    const auto* const in = reinterpret_cast<const double*>(packs);
    for (int lane = 0; lane < count; ++lane) {
      double* const out = lanes[lane];
      for (int i = 0; i < length; ++i) {
        out[i] = in[i * count + lane];
      }
    }
  }
};

}  // namespace lsdae::detail
