#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernel/block_pattern.hpp"
#include "kernel/kernels.hpp"
#include "march/window_array.hpp"
#include "march/window_basis.hpp"
#include "problem/equations.hpp"

namespace lsdae::detail {

/// The Jacobians A and B of this rank's windows of a run, sorted into blocks of one equation and one unknown.
/// Functions of time are laid out by unknown or equation, then by window, then by point.
class WindowJacobians {
 public:
  /// A block's entries of A and of B.
  struct Block {
    EntrySource derivative;
    EntrySource value;
  };

  /// The basis must outlive this.
  explicit WindowJacobians(const WindowBasis& basis) : basis_(basis), pattern_(basis, basis.nodes(), {}) {}

  /// The Jacobians must stay as they are until the next call.
  void take(const Jacobians& jacobians, std::span<const double> steps);

  [[nodiscard]] const BlockPattern& pattern() const { return pattern_; }
  [[nodiscard]] std::span<const Block> blocks() const { return blocks_; }
  [[nodiscard]] int windows() const { return static_cast<int>(steps_.size()); }
  [[nodiscard]] double step(int window) const { return steps_[window]; }
  /// Whether each entry has one value on all these windows.
  [[nodiscard]] bool is_constant() const { return is_constant_; }
  /// It changes with every call of `take`, unless the entries are constant and the same as before.
  [[nodiscard]] std::int64_t version() const { return version_; }

  /// max |A| / |h| and max |B| of a block on a window.
  [[nodiscard]] double derivative_size(int window, std::size_t block) const {
    return sizes_[window][2 * block];
  }
  [[nodiscard]] double value_size(int window, std::size_t block) const {
    return sizes_[window][2 * block + 1];
  }

  /// out = A x' + B x, with a factor on each block's A and B if there are `factors`.
  void multiply(States<double> states, std::span<const double> factors, std::span<double> out) const;

 private:
  /// False if an entry lies outside the pattern.
  bool sort_in(const Samples& samples, EntrySource Block::* part);
  void measure();

  const WindowBasis& basis_;
  BlockPattern::Incidence incidence_;
  BlockPattern pattern_;
  std::vector<Block> blocks_;
  std::vector<Block> earlier_;
  std::vector<double> steps_;
  WindowArray sizes_;
  bool is_constant_ = false;
  std::int64_t version_ = 0;
};

}  // namespace lsdae::detail
