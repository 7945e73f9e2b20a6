#pragma once

#include <span>
#include <vector>

#include "linear/fitted.hpp"
#include "problem/conditions.hpp"
#include "space/comparison.hpp"

namespace lsdae::detail {

/// A c, for the coefficients of this rank. Collective.
std::vector<double> times_matrix(const BlockMatrix& matrix, std::span<const double> c);

/// What rounding does to a solution in the Legendre basis. Each row of A c - r is uncertain by a rounding
/// unit of its terms, and by the rounding of its time. A switch that is late by d makes the solution jump by
/// d times the jump of its derivative. The factorization tells what such changes do to x.
class Rounding {
 public:
  /// The system and the solution must outlive this. Collective.
  Rounding(SystemData& system, const Problem& problem, const Fitted& fitted);

  /// The relative error of the data and of the arithmetic in the residual.
  [[nodiscard]] double unit() const { return unit_; }
  /// |A| |c| + |r| for each block row, and the uncertainty of each row.
  [[nodiscard]] std::span<const double> terms() const { return terms_; }
  [[nodiscard]] std::span<const double> noise() const { return noise_; }

  /// The largest change of each unknown under random changes of the rows. Those are at least `least`, for
  /// each interval and equation, if that is given. Collective.
  [[nodiscard]] std::vector<double> response(const Sampler& sampler, int seed,
                                             const Table* least = nullptr) const;

 private:
  /// A c, with each unknown scaled by a random factor: rounded coefficients err alike at all times.
  [[nodiscard]] std::vector<double> systematic_part(int seed) const;
  /// The coefficients of x' times a factor for each local interval.
  template <class Factor>
  [[nodiscard]] std::vector<double> scaled_slopes(const Factor& factor) const;
  void add_condition_noise(const Problem& problem);
  /// How far the residual may have put a local mesh point from where it belongs.
  [[nodiscard]] double misplacement(std::int64_t point) const;

  SystemData& system_;
  const Space& space_;
  std::span<const double> x_;
  bool is_extended_;
  double unit_;
  std::vector<TimeRounding> points_;
  std::vector<double> slopes_;
  /// The jumps of x', in the layout of C c.
  std::vector<double> kinks_;
  std::vector<double> terms_;
  std::vector<double> noise_;
};

}  // namespace lsdae::detail
