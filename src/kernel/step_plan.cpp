#include "kernel/step_plan.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "kernel/ordering.hpp"

namespace lsdae::detail {
namespace {

/// Hands out stretches of the work array, and takes them back, so that it stays in the cache.
class WorkSpace {
 public:
  std::size_t take(std::size_t size) {
    std::size_t offset = 0;
    for (const auto& [start, end] : taken_) {
      if (offset + size <= start) {
        break;
      }
      offset = end;
    }
    if (size > 0) {
      taken_[offset] = offset + size;
    }
    extent_ = std::max(extent_, offset + size);
    return offset;
  }
  void release(const RowBlock& block) {
    if (block.pieces.front().from == From::work) {
      taken_.erase(block.pieces.front().offset);
    }
  }
  [[nodiscard]] std::size_t extent() const { return extent_; }

 private:
  std::map<std::size_t, std::size_t> taken_;
  std::size_t extent_ = 0;
};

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

/// Plans the interior fronts. Each row block goes to the front of its first column. Returns the blocks that
/// hold no interior variable.
std::vector<RowBlock> plan_interior(const BlockPattern& pattern, StepPlan& plan) {
  const std::vector<std::vector<int>> groups = pivot_groups(pattern, plan.variables);
  std::vector<int> rank(plan.column_slots);
  std::vector<std::size_t> front_of(plan.column_slots, groups.size());
  int next_rank = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const int v : groups[g]) {
      rank[v] = next_rank++;
      front_of[v] = g;
    }
  }
  for (const std::vector<int>* slots : {&plan.variables.increment, &plan.segment}) {
    for (const int v : *slots) {
      rank[v] = next_rank++;
    }
  }

  std::vector<std::vector<RowBlock>> waiting(groups.size() + 1);
  const auto hand_on = [&](RowBlock block) {
    if (!block.pieces.empty()) {
      const ColumnPiece first =
          std::ranges::min(block.pieces, {}, [&](const ColumnPiece& piece) { return rank[piece.column]; });
      waiting[front_of[first.column]].push_back(std::move(block));
    }
  };
  for (RowBlock& block : equation_rows(pattern, plan.variables)) {
    hand_on(std::move(block));
  }

  WorkSpace work;
  std::vector<std::size_t> seen_in(plan.column_slots, groups.size());
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const std::vector<RowBlock> blocks = std::move(waiting[g]);
    std::vector<int> columns = groups[g];
    for (const RowBlock& block : blocks) {
      for (const ColumnPiece& piece : block.pieces) {
        if (front_of[piece.column] != g && std::exchange(seen_in[piece.column], g) != g) {
          columns.push_back(piece.column);
        }
      }
    }
    std::ranges::sort(columns, {}, [&](int v) { return rank[v]; });
    Front front =
        plan_front(columns, static_cast<int>(groups[g].size()), blocks, Remainder::compact, plan.row_slots);
    const std::size_t work_offset = work.take(front.remainder_size);
    for (const RowBlock& block : blocks) {
      work.release(block);
    }
    hand_on(remainder_of(front, From::work, work_offset));
    const std::size_t factor_offset = std::exchange(plan.factor_size, plan.factor_size + front.factor_size);
    plan.flops += front.flops;
    plan.interior.push_back({std::move(front), factor_offset, work_offset});
  }
  plan.work_size = work.extent();
  return std::move(waiting.back());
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

  std::vector<RowBlock> rows = plan_interior(blocks, *this);
  const std::vector<int>& increment = variables.increment;

  // The segment so far ends at y - increment.
  rows.push_back(triangle_block(segment, carry_slot, From::carry));
  substitute(rows.back(), variables.right, variables.right, increment);
  std::vector<int> columns = increment;
  columns.insert(columns.end(), segment.begin(), segment.end());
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
