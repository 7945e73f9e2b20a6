#pragma once

#include <span>
#include <vector>

#include "kernel/block_pattern.hpp"
#include "kernel/buffer.hpp"
#include "kernel/elimination.hpp"
#include "kernel/kernels.hpp"

namespace lsdae::detail {

/// The sparse QR of one interval on its own: its equations, and some rows on the values at its left end.
/// A batch is one such interval in each SIMD lane, and an array entry is one double for each lane.
///
/// Row e * nodes + p is equation e at node p, and the left rows follow. The entries are those of the pattern,
/// and then for each left row and each of its unknowns, `left_width` of them.
class WindowQr {
 public:
  /// Each left row lists its unknowns. The `dropped` highest coefficients of every unknown are left out.
  WindowQr(const BlockPattern& pattern, const std::vector<std::vector<int>>& left_rows, int dropped);

  /// The left value of a differentiated unknown is its first coefficient. That of another needs them all.
  static int left_width(const BlockShape& shape, int unknown) {
    return unknown < shape.differentiated ? 1 : shape.degree;
  }

  [[nodiscard]] int row_slots() const { return row_slots_; }
  /// For one interval, in doubles.
  [[nodiscard]] std::size_t factor_size() const { return factor_size_; }

  /// Makes room for so many batches. Earlier factors are lost.
  void prepare(const Kernels& kernels, int batches);
  void factor(int batch, const double* entries);
  /// Least squares. `rows` has `row_slots` entries, and is overwritten. Dropped columns are not written.
  void solve(int batch, double* rows, double* columns);

 private:
  [[nodiscard]] double* factors(int batch, const Stage& stage) const {
    return memory_.data() + (shared_size_ + batch * factor_size_ + stage.factor_offset) * kernels_->lanes();
  }

  Elimination plan_;
  int row_slots_;
  std::size_t factor_size_ = 0;
  const Kernels* kernels_ = nullptr;
  /// The work array, the scratch, and then the factors of each batch.
  Buffer memory_;
  std::size_t shared_size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace lsdae::detail
