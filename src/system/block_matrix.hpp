#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "kernel/strip.hpp"
#include "parallel/csr.hpp"
#include "space/space.hpp"

namespace lsdae::detail {

/// The weighted rows G_a and G_b, with one column for each unknown.
struct ConditionRows {
  Matrix at_start;
  Matrix at_end;

  [[nodiscard]] int count() const { return at_start.rows(); }
};

inline BasisEnds basis_ends(const ReferenceBasis& basis) {
  return {basis.right_end, basis.plain.at_end(false), basis.plain.at_end(true)};
}

/// The matrix A: each rank's blocks, in the layout of the kernels, and the condition rows. Those come last,
/// on the rank that owns the last interval.
class BlockMatrix {
 public:
  /// Some of this rank's intervals. The first and the last of the mesh are strips of their own where a
  /// condition uses an undifferentiated unknown, since they are then eliminated differently.
  struct Part {
    std::int64_t first;
    bool holds_start;
    bool holds_end;
    Strip strip;
  };

  /// Allocates the blocks and leaves them unset. Not collective.
  BlockMatrix(std::shared_ptr<const Space> space, BlockPattern pattern, ConditionRows conditions,
              Kernel choice);

  [[nodiscard]] const Space& space() const { return *space_; }
  [[nodiscard]] const BlockPattern& pattern() const { return *pattern_; }
  [[nodiscard]] const ConditionRows& conditions() const { return conditions_; }
  [[nodiscard]] const BasisEnds& ends() const { return ends_; }
  [[nodiscard]] const std::vector<EndValue>& end_values() const { return end_values_; }
  [[nodiscard]] const KernelSet& kernels() const { return kernels_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

  [[nodiscard]] std::size_t local_block_rows() const {
    return space_->mesh.local_intervals() * pattern_->rows();
  }
  [[nodiscard]] std::size_t local_rows() const {
    return local_block_rows() + (space_->mesh.owns_end() ? conditions_.count() : 0);
  }

  /// rows = A c + diagonal * s and columns = A^T s, in one pass over A. Collective.
  void multiply(std::span<const double> c, std::span<const double> s, double diagonal, std::span<double> rows,
                std::span<double> columns) const;

  /// The block rows of |A| |c|. Not collective.
  void multiply_magnitudes(std::span<const double> c, std::span<double> rows) const;

  /// Not collective.
  [[nodiscard]] SparseRows sparse_rows() const;
  /// Calls `change` for each entry of this rank's blocks, with its global row and column. Not collective.
  void change_entries(
      const std::function<void(std::int64_t row, std::int64_t column, double& value)>& change);

 private:
  /// The factors that take an unknown's coefficients on the first or last interval to its value at that end.
  [[nodiscard]] std::vector<double> end_factors(int unknown, bool at_end) const;
  void multiply_conditions(std::span<const double> c, std::span<const double> s, double diagonal,
                           std::span<double> rows, std::span<double> columns) const;
  template <class Visit>
  void for_each_entry(const Visit& visit) const;

  std::shared_ptr<const Space> space_;
  /// On the heap, since the strips point to it.
  std::unique_ptr<const BlockPattern> pattern_;
  ConditionRows conditions_;
  BasisEnds ends_;
  std::vector<EndValue> end_values_;
  KernelSet kernels_;
  std::vector<Part> parts_;
  Buffer scratch_;
};

}  // namespace lsdae::detail
