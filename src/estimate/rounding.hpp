#pragma once

#include <span>
#include <vector>

#include "linear/system_data.hpp"
#include "space/comparison.hpp"

namespace lsdae::detail {

/// A c, for the coefficients of this rank. Collective.
std::vector<double> times_matrix(const BlockMatrix& matrix, std::span<const double> c);

/// What rounding does to a solution in the Legendre basis. Each row of A c - r is uncertain by a rounding
/// unit of its terms, and by the rounding of its time. The factorization tells what such changes do to x.
class Rounding {
 public:
  /// The system and x must outlive this. Collective.
  Rounding(SystemData& system, std::span<const double> x);

  /// For each block row: |A| |c| + |r|, and the uncertainty.
  [[nodiscard]] std::span<const double> terms() const { return terms_; }
  [[nodiscard]] std::span<const double> noise() const { return noise_; }

  /// The largest change of each unknown under random changes of the rows. Those are at least `observed`, for
  /// each interval and equation, since formulas may be noisier than their values suggest. Collective.
  [[nodiscard]] std::vector<double> response(const Sampler& sampler, const Table& observed, int seed) const;

 private:
  /// A c, with each unknown scaled by a random factor: rounded coefficients err alike at all times.
  [[nodiscard]] std::vector<double> systematic_part(int seed) const;

  SystemData& system_;
  const Space& space_;
  std::span<const double> x_;
  std::vector<double> terms_;
  std::vector<double> noise_;
};

}  // namespace lsdae::detail
