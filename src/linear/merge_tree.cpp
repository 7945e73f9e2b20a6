#include "linear/merge_tree.hpp"

namespace lsdae::detail {
namespace {

/// The conditions' factors on a segment's columns: its right end, its left end, and the other end values.
std::vector<double> closing_columns(const BlockMatrix& matrix) {
  std::vector<EndValue> columns;
  for (const bool at_end : {true, false}) {
    for (int u = 0; u < matrix.space().differentiated; ++u) {
      columns.push_back({u, at_end});
    }
  }
  columns.insert(columns.end(), matrix.end_values().begin(), matrix.end_values().end());
  const ConditionRows& rows = matrix.conditions();
  std::vector<double> factors;
  for (const auto& [unknown, at_end] : columns) {
    for (int i = 0; i < rows.count(); ++i) {
      factors.push_back((at_end ? rows.at_end : rows.at_start)(i, unknown));
    }
  }
  return factors;
}

}  // namespace

MergeTree::MergeTree(const BlockMatrix& matrix, int local_segments)
    : comm_(matrix.space().comm()),
      junctions_(*matrix.kernels().single, matrix.space().differentiated,
                 static_cast<int>(matrix.end_values().size()), matrix.conditions().count()),
      message_(triangle_size(segment_size()) + segment_size()) {
  const int rank = comm_.rank();
  const int from_root = matrix.space().mesh.active_ranks() - 1 - rank;
  for (int stride = 1; parent_ < 0 && (stride <= rank || from_root > 0); stride *= 2) {
    if (from_root % (2 * stride) != 0) {
      parent_ = rank + stride;
    } else if (stride <= rank) {
      children_.push_back(rank - stride);
      child_nodes_.push_back(junctions_.make_join());
    }
  }
  for (int i = 1; i < local_segments; ++i) {
    local_nodes_.push_back(junctions_.make_join());
  }
  if (parent_ < 0) {
    conditions_ = closing_columns(matrix);
    root_ = junctions_.make_closure();
  }
}

void MergeTree::factor(std::span<double> triangles) {
  const std::size_t size = triangle_size(segment_size());
  for (std::size_t i = 0; i < local_nodes_.size(); ++i) {
    junctions_.join(local_nodes_[i], triangles.subspan(i * size, size),
                    triangles.subspan((i + 1) * size, size));
  }
  const std::span<double> own = triangles.last(size);
  const std::span<double> left = std::span(message_).first(size);
  for (std::size_t i = 0; i < children_.size(); ++i) {
    comm_.receive(children_[i], left);
    junctions_.join(child_nodes_[i], left, own);
  }
  if (parent_ >= 0) {
    comm_.send(parent_, own);
  } else {
    junctions_.close(root_, own, conditions_);
  }
}

void MergeTree::solve(std::span<double> segments, std::span<double> condition_rows) {
  const std::size_t size = 2 * segment_size();
  const auto segment = [&](std::size_t i) { return segments.subspan(i * size, size); };
  const std::span<double> own = segments.last(size);
  const std::span<double> left = std::span(message_).first(size);
  for (std::size_t i = 0; i < local_nodes_.size(); ++i) {
    junctions_.join_forward(local_nodes_[i], segment(i), segment(i + 1));
  }
  for (std::size_t i = 0; i < children_.size(); ++i) {
    comm_.receive(children_[i], left);
    junctions_.join_forward(child_nodes_[i], left, own);
  }
  if (parent_ >= 0) {
    comm_.send(parent_, own);
    comm_.receive(parent_, own);
  } else {
    junctions_.solve_closed(root_, own, condition_rows);
  }
  for (std::size_t i = children_.size(); i-- > 0;) {
    junctions_.join_backward(child_nodes_[i], left, own);
    comm_.send(children_[i], left);
  }
  for (std::size_t i = local_nodes_.size(); i-- > 0;) {
    junctions_.join_backward(local_nodes_[i], segment(i), segment(i + 1));
  }
}

}  // namespace lsdae::detail
