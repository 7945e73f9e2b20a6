#include "kernel/elimination.hpp"

#include <algorithm>
#include <map>
#include <utility>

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

}  // namespace

Elimination plan_elimination(const std::vector<std::vector<int>>& groups, std::span<const int> kept,
                             int column_slots, std::vector<RowBlock> rows, int& row_slots,
                             std::size_t& factor_size) {
  std::vector<int> rank(column_slots);
  std::vector<std::size_t> front_of(column_slots, groups.size());
  int next_rank = 0;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const int v : groups[g]) {
      rank[v] = next_rank++;
      front_of[v] = g;
    }
  }
  for (const int v : kept) {
    rank[v] = next_rank++;
  }

  std::vector<std::vector<RowBlock>> waiting(groups.size() + 1);
  const auto hand_on = [&](RowBlock block) {
    if (!block.pieces.empty()) {
      const ColumnPiece first =
          std::ranges::min(block.pieces, {}, [&](const ColumnPiece& piece) { return rank[piece.column]; });
      waiting[front_of[first.column]].push_back(std::move(block));
    }
  };
  for (RowBlock& block : rows) {
    hand_on(std::move(block));
  }

  Elimination plan;
  WorkSpace work;
  std::vector<std::size_t> seen_in(column_slots, groups.size());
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
        plan_front(columns, static_cast<int>(groups[g].size()), blocks, Remainder::compact, row_slots);
    const std::size_t work_offset = work.take(front.remainder_size);
    for (const RowBlock& block : blocks) {
      work.release(block);
    }
    hand_on(remainder_of(front, From::work, work_offset));
    const std::size_t factor_offset = std::exchange(factor_size, factor_size + front.factor_size);
    plan.flops += front.flops;
    plan.stages.push_back({std::move(front), factor_offset, work_offset});
  }
  plan.work_size = work.extent();
  plan.rest = std::move(waiting.back());
  return plan;
}

}  // namespace lsdae::detail
