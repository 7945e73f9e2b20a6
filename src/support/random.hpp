#pragma once

#include <cstdint>

namespace lsdae::detail {

/// Random numbers that depend only on a seed and a global position, and so not on the number of ranks.
class RandomField {
 public:
  explicit RandomField(std::uint64_t seed) : key_(mix(seed)) {}

  /// An independent field, such as that of one row.
  [[nodiscard]] RandomField part(std::uint64_t index) const { return RandomField(key_ + index); }
  /// Uniform in (-1, 1).
  [[nodiscard]] double operator()(std::uint64_t index) const {
    return (static_cast<double>(mix(key_ + index) >> 12U) + 0.5) * 0x1p-51 - 1;
  }

 private:
  /// Number `count` of the SplitMix64 sequence.
  static std::uint64_t mix(std::uint64_t count) {
    std::uint64_t z = (count + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

  std::uint64_t key_;
};

}  // namespace lsdae::detail
