#pragma once

#include <span>
#include <vector>

#include "kernel/buffer.hpp"
#include "kernel/kernels.hpp"

namespace lsdae::detail {

/// The two fronts above the strips: joining neighbouring segments, and closing the last with the conditions.
///
/// A segment of size K is a packed triangle when factoring. When solving it is 2K numbers: its row vector,
/// and then its column vector.
class Junctions {
 public:
  /// The factors of one front, and its vectors between the two sweeps of a solve.
  struct Node {
    std::vector<double> factors;
    std::vector<double> rows;
    std::vector<double> columns;
  };

  Junctions(const Kernels& single_lane, int differentiated, int end_values, int conditions);

  [[nodiscard]] int segment_size() const { return size_; }

  /// Only these allocate. The rest runs between messages, where a failure could not be agreed on.
  [[nodiscard]] Node make_join() const { return make_node(join_); }
  [[nodiscard]] Node make_closure() const { return make_node(close_); }

  /// Each leaves the joined segment in `right`.
  void join(Node& node, std::span<const double> left, std::span<double> right);
  void join_forward(Node& node, std::span<const double> left, std::span<double> right);
  /// From the solved joined segment in `right` to both halves.
  void join_backward(Node& node, std::span<double> left, std::span<double> right);

  /// `conditions` has their factors on the segment's columns, column by column.
  void close(Node& node, std::span<const double> segment, std::span<const double> conditions);
  /// Both sweeps. Takes the right-hand sides and leaves the solution.
  void solve_closed(Node& node, std::span<double> segment, std::span<double> condition_rows);

 private:
  static Node make_node(const Front& front);

  const Kernels* kernels_;
  int differentiated_;
  int size_;
  /// The column slots of the two halves of a join. The joined segment's are 0 ... K - 1.
  std::vector<int> left_slots_;
  std::vector<int> right_slots_;
  Front join_;
  Front close_;
  Buffer scratch_;
  Buffer joined_;
};

}  // namespace lsdae::detail
