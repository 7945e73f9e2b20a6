#pragma once

#include <cstddef>
#include <cstdint>

namespace lsdae::detail {

/// The kernels stream through memory in short runs, and half the time backwards, which the processor's own
/// prefetcher follows badly. So each run asks for the same run of a later batch.
template <class Lanes>
class Prefetch {
 public:
  using Pack = typename Lanes::Pack;

  /// For single fronts, whose data are in the cache already.
  Prefetch() = default;
  /// `stride` is the distance to the next batch. If a batch would not stay in the cache, it looks less far.
  explicit Prefetch(std::ptrdiff_t stride) : bytes_(stride * static_cast<std::ptrdiff_t>(sizeof(Pack))) {
    constexpr std::ptrdiff_t farthest = 300'000;
    constexpr std::ptrdiff_t near = 16'384;
    bytes_ = bytes_ > farthest ? near : bytes_ < -farthest ? -near : bytes_;
  }

  void operator()(const Pack* run, int length) const {
    constexpr int line = 64;
    // As an integer, since the address may lie outside the array.
    const std::uintptr_t first = reinterpret_cast<std::uintptr_t>(run) + bytes_;
    for (std::size_t offset = 0; offset < length * sizeof(Pack); offset += line) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      __builtin_prefetch(reinterpret_cast<const void*>(first + offset), 0, 2);
    }
  }

 private:
  std::ptrdiff_t bytes_ = 0;
};

}  // namespace lsdae::detail
