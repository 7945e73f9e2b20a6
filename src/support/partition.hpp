#pragma once

#include <algorithm>
#include <cstdint>

namespace lsdae::detail {

/// Items dealt out in contiguous runs: to ranks, or to SIMD lanes. The first parts take one more.
struct Partition {
  std::int64_t items = 0;
  int parts = 1;

  [[nodiscard]] std::int64_t first(int part) const {
    return part * (items / parts) + std::min<std::int64_t>(part, items % parts);
  }
  [[nodiscard]] std::int64_t count(int part) const { return items / parts + (part < items % parts ? 1 : 0); }
  [[nodiscard]] int filled_parts() const { return static_cast<int>(std::min<std::int64_t>(items, parts)); }
};

}  // namespace lsdae::detail
