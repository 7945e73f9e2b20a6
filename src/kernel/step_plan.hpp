#pragma once

#include <vector>

#include "kernel/block_pattern.hpp"
#include "kernel/elimination.hpp"
#include "kernel/variables.hpp"

namespace lsdae::detail {

/// How one interval is eliminated and added to the segment on its left.
///
/// A segment is a run of intervals with all inner variables eliminated: an upper triangle in the values y at
/// its right end, those at its left end, and the end values that conditions use.
struct StepPlan {
  /// The segment has a column for each of `end_values`. Those at the ends that this interval holds are its
  /// variables, and the others stay zero.
  StepPlan(const BlockPattern& blocks, const BasisEnds& ends, std::span<const EndValue> end_values,
           bool holds_start, bool holds_end);

  /// The columns of the increments, kept at the start of an interval's factors: one for each block with a
  /// differentiated unknown. Through them a jump enters the rows, and the rows give the multiplier.
  std::vector<BlockPattern::Block> jump_blocks;
  Variables variables;
  std::vector<Stage> interior;
  /// The last front, which leaves the new segment: for the first interval of a segment, and for later ones.
  Front open;
  Front extend;
  std::size_t last_offset = 0;

  /// Column slots: the segment's, and among them those of its left end.
  std::vector<int> segment;
  std::vector<int> left;
  /// The row slots of the segment so far begin here, after the interval's own rows.
  int carry_slot = 0;
  int row_slots = 0;
  int column_slots = 0;

  /// For each interval, in entries.
  std::size_t factor_size = 0;
  std::size_t work_size = 0;
  double flops = 0;
};

}  // namespace lsdae::detail
