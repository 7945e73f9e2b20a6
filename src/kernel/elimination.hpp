#pragma once

#include <span>
#include <vector>

#include "kernel/front.hpp"

namespace lsdae::detail {

/// A front, with the places of its factors and of the rows that it leaves.
struct Stage {
  Front front;
  std::size_t factor_offset = 0;
  std::size_t work_offset = 0;
};

/// A multifrontal QR, as in Davis, ACM TOMS 38 (2011): each row block goes to the front of its first column.
struct Elimination {
  std::vector<Stage> stages;
  /// The rows that hold only kept columns.
  std::vector<RowBlock> rest;
  std::size_t work_size = 0;
  double flops = 0;
};

/// One front for each group of columns, in that order. The `kept` columns are not eliminated. `row_slots` and
/// `factor_size` say where new slots and the factors begin, and are advanced.
Elimination plan_elimination(const std::vector<std::vector<int>>& groups, std::span<const int> kept,
                             int column_slots, std::vector<RowBlock> rows, int& row_slots,
                             std::size_t& factor_size);

}  // namespace lsdae::detail
