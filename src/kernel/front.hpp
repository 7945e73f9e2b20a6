#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "support/index_range.hpp"

/// The structured QR is a sequence of small dense QRs, the fronts. All intervals have the same nonzero
/// blocks, so the fronts are planned once, here, and the kernels only follow the plan.
///
/// Rows and columns are known by slots: their places in the vectors that a solve carries along.
namespace lsdae::detail {

/// The arrays from which a front takes its entries.
enum class From { values, values_over_step, work, carry };

/// Part of a column: `factor` times `length` consecutive entries, for the first rows of a RowBlock.
struct ColumnPiece {
  int column = 0;
  From from = From::work;
  std::size_t offset = 0;
  int length = 0;
  double factor = 1;
};

/// Rows that enter a front together.
struct RowBlock {
  std::vector<int> slots;
  std::vector<ColumnPiece> pieces;
};

/// Householder QR of stacked row blocks. The first `pivots` rows of R are kept for back substitution, and
/// the others remain for a later front. Rows are sorted by their first entry, so reflectors stay short.
struct Front {
  struct Term {
    From from;
    int length;
    /// Where in `row_map` the rows of its block begin.
    int rows;
    std::size_t offset;
    double factor;
  };
  struct Column {
    int slot = 0;
    /// Column j is zero from this row on. It has a reflector if stair > j + 1.
    int stair = 0;
    /// The rows of R that are stored for it.
    int height = 0;
    /// Earlier reflectors meet only zeros.
    int first_reflector = 0;
    int first_term = 0;
    int end_term = 0;
    std::size_t reflector_offset = 0;
  };

  int pivots = 0;
  std::vector<int> row_slots;
  std::vector<Column> columns;
  std::vector<Term> terms;
  std::vector<int> row_map;

  /// Its factors are the reflectors, each as tau and then v without its leading 1, followed by the pivot
  /// rows of R column by column, with the diagonal inverted.
  std::size_t reflector_size = 0;
  std::size_t factor_size = 0;
  std::size_t remainder_size = 0;
  double flops = 0;

  [[nodiscard]] int row_count() const { return static_cast<int>(row_slots.size()); }
  [[nodiscard]] int column_count() const { return static_cast<int>(columns.size()); }
};

/// Whether the remainder has only the entries that can be nonzero, or is a whole packed triangle.
enum class Remainder { compact, triangle };

/// Rows of zeros, with new slots from `next_row_slot`, make up for too few rows.
Front plan_front(std::span<const int> column_slots, int pivots, std::span<const RowBlock> blocks,
                 Remainder remainder, int& next_row_slot);

/// The rows that a front leaves, once it has written them to `offset`.
RowBlock remainder_of(const Front& front, From from, std::size_t offset);

/// A packed upper triangle in these columns, with row slots from `first_row_slot`.
RowBlock triangle_block(std::span<const int> column_slots, int first_row_slot, From from);

inline std::size_t triangle_size(std::size_t columns) { return columns * (columns + 1) / 2; }

}  // namespace lsdae::detail
