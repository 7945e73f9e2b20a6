#include "limits.hpp"

#include <cstdint>
#include <cstring>
#include <span>

#include "timing.hpp"

namespace bench {
namespace {

using Two = double __attribute__((vector_size(16)));

/// Results go here, so that the compiler must compute them.
volatile double sink = 0;

/// Enough independent chains to fill the pipelines, and few enough for 16 registers. Returns the flops.
template <class Vector>
[[gnu::always_inline]] inline double multiply_and_add() {
  constexpr int chains = 12;
  constexpr int steps = 5'000'000;
  const Vector factor = Vector{} + (0.5 + sink * 0);
  Vector sums[chains];
  for (int c = 0; c < chains; ++c) {
    sums[c] = factor + static_cast<double>(c);
  }
  for (int step = 0; step < steps; ++step) {
#pragma GCC unroll 12
    for (Vector& sum : sums) {
      sum = sum * factor + factor;
    }
  }
  for (const Vector& sum : sums) {
    sink = sum[0] + sum[1];
  }
  return 2.0 * chains * steps * sizeof(Vector) / sizeof(double);
}

/// Reads the parts of the array side by side, since some processors fetch more from several streams.
template <class Vector, int Streams>
[[gnu::always_inline]] inline double read(std::span<const double> data) {
  constexpr std::size_t width = sizeof(Vector) / sizeof(double);
  constexpr int chains = 4;
  const std::size_t length = data.size() / Streams;
  Vector sums[chains]{};
  for (std::size_t i = 0; i + chains * width <= length; i += chains * width) {
    for (int stream = 0; stream < Streams; ++stream) {
      for (int c = 0; c < chains; ++c) {
        Vector entries;
        std::memcpy(&entries, &data[stream * length + i + c * width], sizeof(Vector));
        sums[c] += entries;
      }
    }
  }
  const Vector total = sums[0] + sums[1] + sums[2] + sums[3];
  for (std::size_t lane = 0; lane < width; ++lane) {
    sink = total[lane];
  }
  return static_cast<double>(data.size_bytes());
}

/// The best of several trials.
template <class Vector>
[[gnu::always_inline]] inline Limits limits_with(std::span<const double> data) {
  Limits best;
  for (int trial = 0; trial < 10; ++trial) {
    const double start = now();
    const double flops = multiply_and_add<Vector>();
    const double middle = now();
    const double bytes = trial % 2 == 0 ? read<Vector, 1>(data) : read<Vector, 4>(data);
    best.bytes_per_second = std::max(best.bytes_per_second, bytes / (now() - middle));
    best.flops_per_second = std::max(best.flops_per_second, flops / (middle - start));
  }
  return best;
}

#ifdef __x86_64__
using Four = double __attribute__((vector_size(32)));
using Eight = double __attribute__((vector_size(64)));

[[gnu::target("avx512f")]] Limits limits_with_avx512(std::span<const double> data) {
  return limits_with<Eight>(data);
}
[[gnu::target("avx2,fma")]] Limits limits_with_avx2(std::span<const double> data) {
  return limits_with<Four>(data);
}
#endif

}  // namespace

Limits measure_limits() {
  // Half a gigabyte, from the start of a cache line.
  constexpr std::size_t count = std::size_t{1} << 26U;
  constexpr std::size_t cache_line = 64;
  const std::vector<double> memory(count + cache_line, 1.0);
  const std::size_t skipped = cache_line - reinterpret_cast<std::uintptr_t>(memory.data()) % cache_line;
  const std::span<const double> data(memory.data() + skipped / sizeof(double), count);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) {
    return limits_with_avx512(data);
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return limits_with_avx2(data);
  }
#endif
  return limits_with<Two>(data);
}

}  // namespace bench
