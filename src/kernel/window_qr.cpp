#include "kernel/window_qr.hpp"

#include <algorithm>

#include "kernel/ordering.hpp"

namespace lsdae::detail {
namespace {

std::vector<RowBlock> rows_of(const BlockPattern& pattern, const std::vector<std::vector<int>>& left_rows,
                              int dropped) {
  std::vector<RowBlock> rows;
  rows.reserve(pattern.unknowns + left_rows.size());
  for (int e = 0; e < pattern.unknowns; ++e) {
    rows.push_back({index_range(e * pattern.nodes, pattern.nodes), {}});
  }
  for (const auto& [equation, unknown, offset] : pattern.blocks) {
    for (int i = 0; i < pattern.width(unknown) - dropped; ++i) {
      rows[equation].pieces.push_back(
          {pattern.first_column(unknown) + i, From::values, offset + i * pattern.nodes, pattern.nodes});
    }
  }
  std::size_t offset = pattern.size;
  int slot = pattern.rows();
  for (const std::vector<int>& unknowns : left_rows) {
    RowBlock& row = rows.emplace_back(RowBlock{{slot++}, {}});
    for (const int unknown : unknowns) {
      const int width = WindowQr::left_width(pattern, unknown);
      for (int i = 0; i < std::min(width, pattern.width(unknown) - dropped); ++i) {
        row.pieces.push_back({pattern.first_column(unknown) + i, From::values, offset + i, 1});
      }
      offset += width;
    }
  }
  return rows;
}

std::vector<std::vector<int>> column_groups(const BlockPattern& pattern, int dropped) {
  std::vector<int> widths(pattern.unknowns);
  for (int u = 0; u < pattern.unknowns; ++u) {
    widths[u] = pattern.width(u) - dropped;
  }
  std::vector<std::vector<int>> groups;
  for (const std::vector<int>& unknowns : elimination_order(pattern, widths)) {
    std::vector<int>& group = groups.emplace_back();
    for (const int u : unknowns) {
      std::ranges::copy(index_range(pattern.first_column(u), widths[u]), std::back_inserter(group));
    }
  }
  return groups;
}

}  // namespace

WindowQr::WindowQr(const BlockPattern& pattern, const std::vector<std::vector<int>>& left_rows, int dropped)
    : row_slots_(pattern.rows() + static_cast<int>(left_rows.size())) {
  plan_ = plan_elimination(column_groups(pattern, dropped), {}, pattern.columns(),
                           rows_of(pattern, left_rows, dropped), row_slots_, factor_size_);
}

void WindowQr::prepare(const Kernels& kernels, int batches) {
  if (kernels_ != &kernels) {
    kernels_ = &kernels;
    std::size_t scratch = 0;
    for (const Stage& stage : plan_.stages) {
      scratch = std::max(scratch, scratch_size(kernels, stage.front));
    }
    shared_size_ = plan_.work_size + scratch;
  }
  if (const std::size_t size = (shared_size_ + batches * factor_size_) * kernels.lanes(); size > capacity_) {
    memory_ = Buffer(size);
    capacity_ = size;
  }
}

void WindowQr::factor(int batch, const double* entries) {
  const int lanes = kernels_->lanes();
  double* const work = memory_.data();
  for (const Stage& stage : plan_.stages) {
    kernels_->factor(stage.front, {entries, work}, factors(batch, stage), work + stage.work_offset * lanes,
                     work + plan_.work_size * lanes);
  }
}

void WindowQr::solve(int batch, double* rows, double* columns) {
  double* const scratch = memory_.data() + plan_.work_size * kernels_->lanes();
  for (const Stage& stage : plan_.stages) {
    kernels_->transform(stage.front, factors(batch, stage), rows, columns, scratch);
  }
  for (std::size_t s = plan_.stages.size(); s-- > 0;) {
    const Stage& stage = plan_.stages[s];
    kernels_->substitute(stage.front, factors(batch, stage), columns, scratch);
  }
}

}  // namespace lsdae::detail
