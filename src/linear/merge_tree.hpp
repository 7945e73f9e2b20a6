#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernel/junction.hpp"
#include "system/block_matrix.hpp"

namespace lsdae::detail {

/// Joins each rank's segments, then those of the ranks up a binary tree, and closes the result with the
/// conditions. The root is the rank with the last interval. Only ranks with intervals take part.
class MergeTree {
 public:
  /// Allocates. Not collective.
  MergeTree(const BlockMatrix& matrix, int local_segments);

  [[nodiscard]] int segment_size() const { return junctions_.segment_size(); }

  /// From this rank's packed triangles, left to right, which it overwrites.
  void factor(std::span<double> triangles);
  /// Replaces the right-hand sides of this rank's segments, and of the condition rows, by the solution.
  void solve(std::span<double> segments, std::span<double> condition_rows);

 private:
  Comm comm_;
  Junctions junctions_;
  std::vector<double> conditions_;
  /// The ranks whose segments this one joins, nearest first, and the rank that joins the result, or -1.
  std::vector<int> children_;
  int parent_ = -1;
  std::vector<Junctions::Node> local_nodes_;
  std::vector<Junctions::Node> child_nodes_;
  Junctions::Node root_;
  std::vector<double> message_;
};

}  // namespace lsdae::detail
