#pragma once

#include <numeric>
#include <vector>

namespace lsdae::detail {

/// first, first + 1, ...
inline std::vector<int> index_range(int first, int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), first);
  return indices;
}

}  // namespace lsdae::detail
