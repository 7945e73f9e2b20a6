#include "kernel/step_plan.hpp"

#include <algorithm>
#include <utility>

#include "kernel/ordering.hpp"

namespace lsdae::detail {
namespace {

std::vector<EndValue> held(std::span<const EndValue> end_values, bool holds_start, bool holds_end) {
  std::vector<EndValue> result;
  std::ranges::copy_if(end_values, std::back_inserter(result),
                       [&](EndValue value) { return value.at_end ? holds_end : holds_start; });
  return result;
}

/// The rows of each equation, in the new variables.
std::vector<RowBlock> equation_rows(const BlockPattern& pattern, const Variables& variables) {
  std::vector<RowBlock> rows(pattern.unknowns);
  for (int row = 0; row < pattern.rows(); ++row) {
    rows[row % pattern.unknowns].slots.push_back(row);
  }
  for (const BlockPattern::Block& block : pattern.blocks) {
    const int first = pattern.first_column(block.unknown);
    for (int v = first; v < first + pattern.width(block.unknown); ++v) {
      const bool over_step = block.unknown < pattern.differentiated && !variables.interior[v];
      for (const Variables::Change& change : variables.changes[v]) {
        rows[block.equation].pieces.push_back({v, over_step ? From::values_over_step : From::values,
                                               block.offset + (change.coefficient - first) * pattern.nodes,
                                               pattern.nodes, change.factor});
      }
    }
  }
  return rows;
}

/// The interior variables of each front.
std::vector<std::vector<int>> pivot_groups(const BlockPattern& pattern, const Variables& variables) {
  std::vector<std::vector<int>> interior(pattern.unknowns);
  std::vector<int> counts;
  for (int u = 0; u < pattern.unknowns; ++u) {
    std::ranges::copy_if(index_range(pattern.first_column(u), pattern.width(u)),
                         std::back_inserter(interior[u]), [&](int v) { return variables.interior[v]; });
    counts.push_back(static_cast<int>(interior[u].size()));
  }
  std::vector<std::vector<int>> groups;
  for (const std::vector<int>& unknowns : elimination_order(pattern, counts)) {
    std::vector<int>& group = groups.emplace_back();
    for (const int u : unknowns) {
      group.insert(group.end(), interior[u].begin(), interior[u].end());
    }
  }
  return groups;
}

/// Puts first - second in place of each of the `old` columns.
void substitute(RowBlock& block, std::span<const int> old, std::span<const int> first,
                std::span<const int> second) {
  std::vector<ColumnPiece> pieces;
  for (const ColumnPiece& piece : block.pieces) {
    const auto found = std::ranges::lower_bound(old, piece.column);
    pieces.push_back(piece);
    if (found != old.end() && *found == piece.column) {
      pieces.back().column = first[found - old.begin()];
      pieces.push_back({second[found - old.begin()], piece.from, piece.offset, piece.length, -piece.factor});
    }
  }
  block.pieces = std::move(pieces);
}

}  // namespace

StepPlan::StepPlan(const BlockPattern& blocks, const BasisEnds& ends, std::span<const EndValue> end_values,
                   bool holds_start, bool holds_end)
    : variables(blocks, ends, held(end_values, holds_start, holds_end)),
      segment(variables.right),
      left(index_range(blocks.columns(), blocks.differentiated)),
      carry_slot(blocks.rows()),
      column_slots(blocks.columns() + blocks.differentiated) {
  segment.insert(segment.end(), left.begin(), left.end());
  auto own = variables.end_values.begin();
  for (const EndValue& value : end_values) {
    segment.push_back((value.at_end ? holds_end : holds_start) ? *own++ : column_slots++);
  }
  row_slots = carry_slot + static_cast<int>(segment.size());
  std::ranges::copy_if(blocks.blocks, std::back_inserter(jump_blocks), [&](const BlockPattern::Block& block) {
    return block.unknown < blocks.differentiated;
  });
  factor_size = jump_blocks.size() * blocks.nodes;

  const std::vector<int>& increment = variables.increment;
  std::vector<int> columns = increment;
  columns.insert(columns.end(), segment.begin(), segment.end());
  Elimination elimination = plan_elimination(pivot_groups(blocks, variables), columns, column_slots,
                                             equation_rows(blocks, variables), row_slots, factor_size);
  interior = std::move(elimination.stages);
  work_size = elimination.work_size;
  flops = elimination.flops;
  std::vector<RowBlock>& rows = elimination.rest;

  // The segment so far ends at y - increment.
  rows.push_back(triangle_block(segment, carry_slot, From::carry));
  substitute(rows.back(), variables.right, variables.right, increment);
  extend = plan_front(columns, blocks.differentiated, rows, Remainder::triangle, row_slots);

  rows.pop_back();
  for (RowBlock& block : rows) {
    substitute(block, increment, variables.right, left);
  }
  open = plan_front(segment, 0, rows, Remainder::triangle, row_slots);

  last_offset = factor_size;
  factor_size += std::max(open.factor_size, extend.factor_size);
  flops += extend.flops;
}

}  // namespace lsdae::detail
