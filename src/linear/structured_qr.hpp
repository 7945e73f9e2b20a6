#pragma once

#include <optional>
#include <vector>

#include "linear/kkt_parts.hpp"
#include "linear/merge_tree.hpp"

namespace lsdae::detail {

/// The orthogonal factorization of A on the kernel of C, and with it the inverse of the KKT matrix.
class StructuredQr {
 public:
  /// Factors. The matrix must outlive this. Collective.
  explicit StructuredQr(const BlockMatrix& matrix);

  /// Empty g and e are zero. The result must not overlap them or f. Collective.
  void solve(double alpha, KktInput rhs, KktOutput result);

  /// Of this rank's intervals.
  [[nodiscard]] double flops() const;
  [[nodiscard]] double factor_bytes() const;

 private:
  /// A strip's segments have no columns for end values unless it holds an end, so they are padded to the
  /// tree's.
  void collect(std::size_t part, std::size_t& next_vector);
  void distribute(std::size_t part, std::size_t& next_vector);

  const BlockMatrix& matrix_;
  std::vector<StripFactors> factors_;
  std::optional<MergeTree> tree_;
  std::vector<double> segments_;
  std::vector<double> strip_segments_;
};

}  // namespace lsdae::detail
