#include "kernel/junction.hpp"

#include <algorithm>

namespace lsdae::detail {

Junctions::Junctions(const Kernels& single_lane, int differentiated, int end_values, int conditions)
    : kernels_(&single_lane),
      differentiated_(differentiated),
      size_(2 * differentiated + end_values),
      left_slots_(index_range(0, size_)),
      right_slots_(left_slots_) {
  const std::vector<int> segment = left_slots_;
  std::vector<int> columns = index_range(size_, differentiated);
  std::ranges::copy(columns, left_slots_.begin());
  std::ranges::copy(columns, right_slots_.begin() + differentiated);
  columns.insert(columns.end(), segment.begin(), segment.end());
  // Both fronts have enough rows, so no slot is taken.
  int unused_slot = 0;
  const RowBlock halves[] = {triangle_block(left_slots_, 0, From::work),
                             triangle_block(right_slots_, size_, From::carry)};
  join_ = plan_front(columns, differentiated, halves, Remainder::triangle, unused_slot);

  RowBlock closing[] = {triangle_block(segment, 0, From::carry), {index_range(size_, conditions), {}}};
  for (int j = 0; j < size_ && conditions > 0; ++j) {
    closing[1].pieces.push_back({j, From::values, static_cast<std::size_t>(j) * conditions, conditions});
  }
  close_ = plan_front(segment, size_, closing, Remainder::compact, unused_slot);
  scratch_ = Buffer(std::max(scratch_size(single_lane, join_), scratch_size(single_lane, close_)));
  joined_ = Buffer(triangle_size(size_));
}

Junctions::Node Junctions::make_node(const Front& front) {
  return {std::vector<double>(front.factor_size), std::vector<double>(front.row_slots.size()),
          std::vector<double>(front.columns.size())};
}

void Junctions::join(Node& node, std::span<const double> left, std::span<double> right) {
  kernels_->factor(join_, {.work = left.data(), .carry = right.data()}, node.factors.data(), joined_.data(),
                   scratch_.data());
  std::copy_n(joined_.data(), right.size(), right.begin());
}

void Junctions::join_forward(Node& node, std::span<const double> left, std::span<double> right) {
  std::ranges::fill(node.columns, 0.0);
  for (int i = 0; i < size_; ++i) {
    node.rows[i] = left[i];
    node.rows[size_ + i] = right[i];
    node.columns[left_slots_[i]] += left[size_ + i];
    node.columns[right_slots_[i]] += right[size_ + i];
  }
  kernels_->forward(join_, node.factors.data(), node.rows.data(), node.columns.data(), scratch_.data());
  for (int i = 0; i < size_; ++i) {
    right[i] = node.rows[join_.row_slots[differentiated_ + i]];
    right[size_ + i] = node.columns[i];
  }
}

void Junctions::join_backward(Node& node, std::span<double> left, std::span<double> right) {
  for (int i = 0; i < size_; ++i) {
    node.rows[join_.row_slots[differentiated_ + i]] = right[i];
    node.columns[i] = right[size_ + i];
  }
  kernels_->backward(join_, node.factors.data(), node.rows.data(), node.columns.data(), scratch_.data());
  for (int i = 0; i < size_; ++i) {
    left[i] = node.rows[i];
    right[i] = node.rows[size_ + i];
    left[size_ + i] = node.columns[left_slots_[i]];
    right[size_ + i] = node.columns[right_slots_[i]];
  }
}

void Junctions::close(Node& node, std::span<const double> segment, std::span<const double> conditions) {
  kernels_->factor(close_, {.values = conditions.data(), .carry = segment.data()}, node.factors.data(),
                   nullptr, scratch_.data());
}

void Junctions::solve_closed(Node& node, std::span<double> segment, std::span<double> condition_rows) {
  std::ranges::copy(segment.first(size_), node.rows.begin());
  std::ranges::copy(condition_rows, node.rows.begin() + size_);
  std::ranges::copy(segment.subspan(size_), node.columns.begin());
  kernels_->forward(close_, node.factors.data(), node.rows.data(), node.columns.data(), scratch_.data());
  kernels_->backward(close_, node.factors.data(), node.rows.data(), node.columns.data(), scratch_.data());
  std::copy_n(node.rows.begin(), size_, segment.begin());
  std::copy(node.rows.begin() + size_, node.rows.end(), condition_rows.begin());
  std::ranges::copy(node.columns, segment.begin() + size_);
}

}  // namespace lsdae::detail
