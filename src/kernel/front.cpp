#include "kernel/front.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lsdae::detail {
namespace {

/// The place of each column slot in the front.
std::vector<int> places_of(std::span<const int> column_slots) {
  std::vector<int> places(column_slots.empty() ? 0 : std::ranges::max(column_slots) + 1);
  for (int j = 0; j < std::ssize(column_slots); ++j) {
    places[column_slots[j]] = j;
  }
  return places;
}

/// Sorts the rows by their first column, which gives the stairs.
void arrange_rows(std::span<const RowBlock> blocks, const std::vector<int>& places, Front& front) {
  const int columns = front.column_count();
  std::vector<int> leading;
  for (const RowBlock& block : blocks) {
    const std::size_t first = leading.size();
    leading.resize(first + block.slots.size(), columns);
    for (const ColumnPiece& piece : block.pieces) {
      int& last_row = leading[first + piece.length - 1];
      last_row = std::min(last_row, places[piece.column]);
    }
    for (std::size_t row = leading.size(); row > first + 1; --row) {
      leading[row - 2] = std::min(leading[row - 2], leading[row - 1]);
    }
  }
  std::vector<int> next(columns + 2);
  for (const int column : leading) {
    ++next[column + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (int j = 0; j < columns; ++j) {
    front.columns[j].stair = next[j + 1];
  }
  front.row_slots.resize(leading.size());
  front.row_map.reserve(leading.size());
  for (const RowBlock& block : blocks) {
    for (const int slot : block.slots) {
      front.row_map.push_back(next[leading[front.row_map.size()]]++);
      front.row_slots[front.row_map.back()] = slot;
    }
  }
}

void arrange_terms(std::span<const RowBlock> blocks, const std::vector<int>& places, Front& front) {
  for (const RowBlock& block : blocks) {
    for (const ColumnPiece& piece : block.pieces) {
      ++front.columns[places[piece.column]].end_term;
    }
  }
  int count = 0;
  for (Front::Column& column : front.columns) {
    column.first_term = count;
    count += std::exchange(column.end_term, count);
  }
  front.terms.resize(count);
  int rows = 0;
  for (const RowBlock& block : blocks) {
    for (const ColumnPiece& piece : block.pieces) {
      front.terms[front.columns[places[piece.column]].end_term++] = {piece.from, piece.length, rows,
                                                                     piece.offset, piece.factor};
    }
    rows += static_cast<int>(block.slots.size());
  }
}

void lay_out_factors(Remainder remainder, Front& front) {
  for (int j = 0; j < front.column_count(); ++j) {
    Front::Column& column = front.columns[j];
    column.height =
        remainder == Remainder::triangle ? j + 1 : std::min(j + 1, std::max(column.stair, front.pivots));
    int top = front.row_count();
    for (int t = column.first_term; t < column.end_term; ++t) {
      top = std::min(top, front.row_map[front.terms[t].rows]);
    }
    const auto earlier = std::span(front.columns).first(j);
    column.first_reflector =
        static_cast<int>(std::ranges::upper_bound(earlier, top, {}, &Front::Column::stair) - earlier.begin());
    column.reflector_offset = front.reflector_size;
    const std::size_t applied = front.reflector_size - front.columns[column.first_reflector].reflector_offset;
    const int length = column.stair > j + 1 ? column.stair - j : 0;
    front.flops += 4.0 * static_cast<double>(applied) + 3.0 * length;
    front.reflector_size += length;
    front.factor_size += length + std::min(column.height, front.pivots);
    front.remainder_size += std::max(column.height - front.pivots, 0);
  }
}

}  // namespace

Front plan_front(std::span<const int> column_slots, int pivots, std::span<const RowBlock> blocks,
                 Remainder remainder, int& next_row_slot) {
  Front front;
  front.pivots = pivots;
  front.columns.reserve(column_slots.size());
  for (const int slot : column_slots) {
    front.columns.push_back({.slot = slot});
  }
  const std::vector<int> places = places_of(column_slots);
  arrange_rows(blocks, places, front);
  while (front.row_count() < (remainder == Remainder::triangle ? front.column_count() : pivots)) {
    front.row_slots.push_back(next_row_slot++);
  }
  arrange_terms(blocks, places, front);
  lay_out_factors(remainder, front);
  return front;
}

RowBlock remainder_of(const Front& front, From from, std::size_t offset) {
  RowBlock block;
  for (const Front::Column& column : front.columns) {
    if (const int length = column.height - front.pivots; length > 0) {
      block.pieces.push_back({column.slot, from, offset, length});
      offset += length;
    }
  }
  if (!block.pieces.empty()) {
    const auto first = front.row_slots.begin() + front.pivots;
    block.slots.assign(first, first + block.pieces.back().length);
  }
  return block;
}

RowBlock triangle_block(std::span<const int> column_slots, int first_row_slot, From from) {
  const int size = static_cast<int>(column_slots.size());
  RowBlock block{index_range(first_row_slot, size), {}};
  for (int j = 0; j < size; ++j) {
    block.pieces.push_back({column_slots[j], from, triangle_size(j), j + 1});
  }
  return block;
}

}  // namespace lsdae::detail
