#pragma once

#include <cstddef>
#include <set>
#include <utility>
#include <vector>

#include "support/block_shape.hpp"

namespace lsdae::detail {

/// Which unknowns occur in which equations, and where an interval's entries of A are stored. Row
/// i * unknowns + e of an interval is equation e at node i.
struct BlockPattern : BlockShape {
  /// The rows of one equation in the columns of one unknown, stored column by column.
  struct Block {
    int equation;
    int unknown;
    std::size_t offset;
  };
  /// Pairs of equation and unknown.
  using Incidence = std::set<std::pair<int, int>>;

  BlockPattern() = default;
  BlockPattern(BlockShape shape, int node_count, const Incidence& incidence)
      : BlockShape(shape), nodes(node_count) {
    for (const auto& [equation, unknown] : incidence) {
      blocks.push_back({equation, unknown, size});
      size += static_cast<std::size_t>(nodes) * width(unknown);
    }
  }

  [[nodiscard]] int rows() const { return unknowns * nodes; }

  int nodes = 0;
  /// By equation, then by unknown.
  std::vector<Block> blocks;
  std::size_t size = 0;
};

}  // namespace lsdae::detail
